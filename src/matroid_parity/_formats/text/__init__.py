"""The layer under the formats: lines, rows, tables and numerals. It knows no format."""
