"""The tables of a comparison, which its pages, reports and exports share."""
