"""The grammar of LCDproc's protocol 0.3, as a server reads it."""

from lcmkit_protocols.lcdproc._grammar import LineReader, decode_text, greeting, split_words

__all__ = ["LineReader", "decode_text", "greeting", "split_words"]
