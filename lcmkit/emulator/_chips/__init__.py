"""One file a chip, written from its datasheet. A chip sees only strobes and bytes."""
