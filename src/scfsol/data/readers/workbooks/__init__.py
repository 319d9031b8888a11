"""The sheets of xlsx, xls and ods workbooks, as rows of text."""
