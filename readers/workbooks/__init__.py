"""The sheets of a workbook as rows of text, within limits of size. Start at `opening.sheets_of`."""
