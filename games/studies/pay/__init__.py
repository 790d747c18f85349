"""What participants earn, and the files that pay them."""
