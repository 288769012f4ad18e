"""Default passages of the first release that asserted what no record says.

They are never printed as defaults. They are kept so that they can be recognised in a saved wording, and in a
certificate that was submitted with them.
"""

FORMER_WORDING: dict[str, dict[str, str]] = {
    "ssw": {
        "description": (
            "Natural seawater, filtered, treated with ultraviolet light, adjusted to its salinity and sealed in glass."
        ),
        "minimum_sample": (
            "Enough to flush the salinometer’s cell three times and fill it. The certified values were measured "
            "in this way, on freshly opened containers."
        ),
        "commutability": (
            "The material is natural seawater, and a salinometer responds to it as it does to samples of ocean water. "
            "No separate study of commutability was made. Waters of another ionic composition can differ in salt "
            "content at the same conductivity."
        ),
        "method": (
            "K₁₅ is the electrical conductivity of the seawater divided by that of a solution holding 32.4356 g of "
            "potassium chloride in each kilogram, both at 15 °C (IPTS-68) and 101 325 Pa. In each calibration, fresh "
            "KCl solutions that bracket this mass fraction were prepared by weighing, and were read on one salinometer "
            "together with containers of the batch, following Bacon et al. (2007). The certified "
            "K₁₅ is the mean of the calibrations, and Practical Salinity follows from it by PSS-78."
        ),
        "validity": (
            "This applies to unopened containers that are stored as described here. The producer will tell "
            "customers if it finds that a value has changed."
        ),
        "storage": (
            "Store upright, out of sunlight, between 4 °C and 25 °C. Do not freeze. Before use, let the container "
            "reach the temperature of the laboratory, and turn it over gently to mix. Use it at once after opening, "
            "and discard what is left."
        ),
    },
    "tris": {
        "description": (
            "A buffer of 2-amino-2-(hydroxymethyl)-1,3-propanediol (TRIS) and its hydrochloride in artificial "
            "seawater, prepared by weighing."
        ),
        "minimum_sample": (
            "The certified values were measured on whole bottles, freshly opened. Differences within a bottle were "
            "not studied."
        ),
        "commutability": (
            "The medium is artificial seawater without carbonate, borate, fluoride or bromide. No study of "
            "commutability was made. The buffer’s pH changes with temperature about twice as fast as seawater’s."
        ),
        "method": (
            "pH_T was measured in Harned cells, with hydrogen and Ag/AgCl electrodes and no liquid junction. The "
            "electrodes were compared in dilute HCl. Their standard potential in the medium, E°*, was extrapolated "
            "from solutions of HCl in artificial seawater of the buffer’s ionic strength. Bottles of the batch were "
            "then measured with the same electrodes at the same temperatures, and the certified value is their mean."
        ),
        "validity": (
            "This applies to unopened bottles that are stored as described here. The producer will tell customers if "
            "it finds that a value has changed."
        ),
        "storage": (
            "Store upright and in the dark, at room temperature. Do not freeze. The buffer takes up carbon dioxide: "
            "use it at once after opening, and discard what is left. Measure its temperature to 0.02 °C or better."
        ),
    },
}
