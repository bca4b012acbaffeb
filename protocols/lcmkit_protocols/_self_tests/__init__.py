"""Tests of the chips' RAM and data lines, for `lcmkit doctor`."""
