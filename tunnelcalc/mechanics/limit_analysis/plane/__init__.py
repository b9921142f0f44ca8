"""What plane strain adds to the elements of `solid`. y runs up from the crown, and z into the ground.

Its geometry is drawn with complex points z + iy. The elements follow Sloan (1988), Sloan & Kleeman (1995) and
Makrodimopoulos & Martin (2006, 2007).
"""
