"""Tests of whether one number is prime."""
