"""A port carries steps to one open device: it joins a framing to a transport, and keeps time."""
