"""The model beside outside evidence: the figures of docs/theory/evidence.md."""
