"""One program owns the displays, and front ends let others write to them."""
