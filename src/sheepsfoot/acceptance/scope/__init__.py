"""The part of a job that a final letter speaks for: where it ends, what lies in it, and what is open there."""
