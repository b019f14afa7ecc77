from tapesim.cli import main

main()
