"""Programs in the PRISM language. docs/formats/prism.md has their meaning."""
