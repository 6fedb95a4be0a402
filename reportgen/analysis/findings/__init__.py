"""What a report can state: effects that are established and large enough to matter. See docs/findings.md."""
