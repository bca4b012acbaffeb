"""What stands in for unicode-segmentation-rs, judged by that library."""

import pytest

from lcmkit._text import segments


@pytest.mark.parametrize(
    "text",
    [
        "Gru\u0308ße, well-known 21.5°C (10\u00a0km)",
        "हिन्दी नमस्ते",
        "👍🏽 👨\u200d👩\u200d👧 🇺🇦🇩🇪",
        "夜に駆ける、「星」。",
        "\u1112\u1161\u11ab น้ำ \u2066a\u2069",
    ],
)
def test_clusters_and_breaks(monkeypatch, text):
    clusters, breaks = segments.graphemes(text), segments.break_offsets(text)
    monkeypatch.setattr(segments, "library", None)
    assert segments.graphemes(text) == clusters
    ends = {len("".join(clusters[:count]).encode()) for count in range(len(clusters))}
    assert segments.break_offsets(text) & ends == breaks & ends
