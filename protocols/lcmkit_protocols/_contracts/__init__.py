"""What a controller must do, for each of the three kinds of glass."""
