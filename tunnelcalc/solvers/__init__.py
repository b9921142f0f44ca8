"""A module for each method: a case goes in, and a frozen result comes out."""
