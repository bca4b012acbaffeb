"""Named readings: where they come from, how long they count, and how they are written."""
