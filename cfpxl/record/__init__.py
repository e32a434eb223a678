"""The record in a processed workbook: what its figure was made from, so that it stays put."""
