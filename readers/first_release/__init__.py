"""The readers of version 0.1.0, as they were released. Only their imports differ. Never change them.

That version did not store the readings of an upload that it put on a sheet: it read the file again whenever it needed
them. Today's readers find other values in some files, so only these can give what was accepted. They read no new file.
Later versions store the readings, so no other version's readers need to be kept.
"""
