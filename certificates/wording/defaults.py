"""What a material's certificates say until the laboratory writes its own.

A default says only what holds for every batch that the product can certify: what the quantity is, and how its records
give it. What only the laboratory knows, such as how to store the material, is left empty, and is then not printed.
"""

from typing import Any

DEFAULT_WORDING: dict[str, dict[str, Any]] = {
    "ssw": {
        "title": "Certificate of a reference material",
        "description": "Seawater, as a standard of conductivity ratio and Practical Salinity.",
        "intended_use": (
            "For standardising and checking laboratory salinometers, so that the Practical Salinity of seawater "
            "samples can be stated on the Practical Salinity Scale 1978."
        ),
        "minimum_sample": "",
        "commutability": "",
        "method": (
            "K₁₅ is the electrical conductivity of the seawater divided by that of a solution holding 32.4356 g of "
            "potassium chloride in each kilogram, both at 15 °C (IPTS-68) and 101 325 Pa. In each calibration, KCl "
            "solutions were prepared by weighing, and were read on one salinometer together with containers of the "
            "batch. K₁₅ was computed from those readings by the method of Bacon et al. (2007). The certified K₁₅ is "
            "the mean of the calibrations, and Practical Salinity follows from it by PSS-78."
        ),
        "traceability": (
            "The certified values are traceable to the potassium chloride solution that defines the Practical "
            "Salinity Scale 1978. They are not traceable to the SI unit of electrical conductivity."
        ),
        "validity": "This applies to unopened containers.",
        "storage": "",
    },
    "tris": {
        "title": "Certificate of a reference material",
        "description": (
            "A buffer of 2-amino-2-(hydroxymethyl)-1,3-propanediol (TRIS), prepared by weighing. Its composition is "
            "given below."
        ),
        "intended_use": (
            "For checking measurements of seawater pH on the total scale, by spectrophotometry or with electrodes, "
            "and for characterising indicator dyes."
        ),
        "minimum_sample": "",
        "commutability": "",
        "method": (
            "pH_T was measured in Harned cells, with hydrogen and Ag/AgCl electrodes and no liquid junction. The "
            "electrodes were compared in dilute HCl. Their standard potential in the medium, E°*, was extrapolated "
            "from a series of HCl solutions. Bottles of the batch were then measured, and the certified value at each "
            "temperature is the mean of the results."
        ),
        "traceability": (
            "The certified values are traceable to the Harned cell measurement procedure for pH on the total scale. "
            "That procedure rests on conventions whose uncertainty is not included, so traceability to the SI is not "
            "claimed."
        ),
        "validity": "This applies to unopened containers.",
        "storage": "",
    },
}
