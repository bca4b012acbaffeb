"""A port runs steps on an open link: it joins a framing to a transport, and keeps time."""
