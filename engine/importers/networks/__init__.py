"""What MATPOWER and PSS/E share: one moment of a network, and the way from that to a case."""
