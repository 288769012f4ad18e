"""The procedure of a defined material. It only joins the values that each quantity's own procedure gives."""
