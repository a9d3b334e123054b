"""Questions that go beyond one result. Most of them solve again."""
