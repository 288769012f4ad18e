"""The materials that come with the product, and need no rows in the database.

A default passage of a certificate says only what holds for every batch that the product can certify: what the quantity
is, and how its records give it. What only the laboratory knows, such as how to store the material, is left empty.

The former passages are the first release's, which asserted what no record says. They are never printed as defaults, and
are kept so that they can be recognised in a saved wording, and in a certificate that was submitted with them.
"""
