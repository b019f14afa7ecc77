"""Programs that maintain the checkout. They are not installed with tapesim."""
