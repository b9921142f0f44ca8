"""More than one core: how many there are, and threads and processes to use them."""
