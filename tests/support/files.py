"""A small constructed file of each format, with the values that it holds."""

from datetime import timedelta

from seawater_rm.demo.inputs import constructed_series

OSIL = """SampleNumber\tSampleID\tBottleLabel\tReadingNumber\tDateTime\tBathTemperature\tUncorrectedRatio\tAdjustedRatio\tComments
1\tCalibration#1\tp200\t\t28-Oct-2024 09:00:00\t24C\t0.999831\t0.999810\t
1\tCalibration#1\t\t1\t28-Oct-2024 09:00:01\t24C\t0.999831\t0.999810\t
1\t"run#1"\tCast 7\t\t28-Oct-2024 09:05:00\t"24C\t0.990000\t0.989979\tcafé
1\t"run#1"\t\t1\t28-Oct-2024 09:05:10\t24C"\t0.970010\t0.969989\t
1\t"run#1"\t\t2\t28-Oct-2024 09:05:50\t24C\t1.000002\t0.999981\t
1\t"run#1"\t\t3\t28-Oct-2024 09:06:30\t24C\t0.999988\t0.999967\t
"""
HEADER = """[Sample Run Header File]
SalinometerSerialNumber=xxxxx
StartZeroReading=0.000010
EndZeroReading=0.000000
StartStandbyNumber=6100.000000
EndStandbyNumber=0.000000
"""
WHOI = (
    """"TEST","002","1","11","P-200","","24","21","A","24+6100","ZZ","03-04-2024 10:00"
   1          1.99962            34.9925      2
   2          1.98000            34.6066      3
"""
    + "   0          0.00000            -9.0000      9\n" * 10
)
ODF = """11-111 operator: zz box:  batch: P200 k15: 0.99981 std dial 400 03/04/2024
0002 01 00 24 1.99962 worm 6100 23:55:00  23:56:00  02 1.99961 1.99963
x0002 01 01 24 1.90000    1 6100 23:57:00  23:58:00  01 1.90000
0002 01 02 24 1.98000    2 6100 00:01:00  00:02:00* 01 1.98000
"""
BENCHLINK = """Name:,Acid series
Acquisition Date:,28/10/2024 9:00:00 AM
Total Channels:,2
Scan  Control:,Start Action:,Immediately
Scan,Time,101 <Ag1> (VDC),Alarm 101,203 (C),Alarm 203
1,28/10/2024 09:00:00:010,0.4637001,0,-0.512,0
2,28/10/2024 09:02:00:005,9.9E+37,0,25.001,0
3,28/10/2024 09:04:00:020,0.4637021,0,25.002,0
"""
CARY = """C1,,C1,,
Wavelength (nm),Abs,Time (sec),%T,
578.5,0.7100,0.0,10.00,
577.5,0.7300,0.5,10.02,
434.0,-0.0020,,,

C1,
C1
Collection Time: 10/28/2024 1:05:00 PM
Comments one, two, three

C1,
C1
Collection Time: 10/28/2024 1:06:00 PM
Wavelength (nm)  730.0
"""
CHEMSTATION = """        Equation : pH = constructed

         #  Name              Dilut. Factor   Weight(25)   Volume(35)           pH    Abs<578nm>
        ----------------------------------------------------------------------------------------
         1  TRIS 7                  1.00000     25.01000     35.00000      8.09100       0.71960
         2  TRIS 7+20ul             1.00000     25.01000     35.00000          ***       1.43590

         #  Name                Abs<434nm>    Abs<730nm>
        ------------------------------------------------
         1  TRIS 7                 0.30120    -1.1000E-3
         2  TRIS 7+20ul            0.60110     1.3000E-3

                                     *** End Ratio/Equation Report ***
"""
MT_SICS = 'I4 A "0001"\nT S    5.00000 g\nS D   40.28001 g\nS S   40.28750 g\nS +\nS S   -0.00002 g\n'
TABLE = (
    "Sample,Date and time,2Rt,Temperature (°C)\nS1,2024-10-28 09:00,1.97036,-0.25\nS2,2024-10-28 09:10,1.97636,21.50\n"
)
POSTED = '{"readings": [{"sample": "S1", "quantity": "2rt", "value": 1.97036, "time": "2024-10-28T09:00:00"}]}\n'
KEITHLEY = """Style,Standard
Append Mode,1
Count,3
Base Time Seconds,1728032400
Base Time Fractional,.250000000
Index,Reading,Unit,Range Digits,Questionable,Date,Time,Fractional Seconds,Channel,CH Label
1,0.4637001,Volt DC,1,F,10/04/2024,09:00:00,.250000000,101,Ag1
2,-5.12e-01,Celsius,1,F,10/04/2024,09:00:00,.750000000,102,
3,9.9e+37,Volt DC,1,F,10/04/2024,09:02:00,.250000000,101,Ag1
"""
FLUKE = """Record #,Time,Ch 101 (VDC),Ch 102 (C),Alarm Output,Signature
1,2024-10-28 09:00:00.365,4.637001e-01,-0.512,0,AbCdE
2,2024-10-28 09:02:00.365,OL,25.001,0,FgHiJ
"""
LABVIEW = """LabVIEW Measurement\t
Writer_Version\t2
Separator\tTab
X_Columns\tOne
Date\t2024/10/28
Time\t08:59:00.1010842323303222656
***End_of_Header***\t
\t
Channels\t2\t\t
Samples\t1\t1\t
Date\t2024/10/28\t2024/10/28\t
Time\t09:00:00.2500000323303222656\t09:00:00.2500000323303222656\t
Y_Unit_Label\tVolts\tDeg C\t
X0\t0.0000000000000000E+0\t0.0000000000000000E+0\t
Delta_X\t1.000000\t1.000000\t
***End_of_Header***\t\t\t
X_Value\tAg1\tBain à 25\tComment
0.000000\t0.463700\t-0.512000\tstart
120.000000\t0.463702\t25.001000
"""
PERKINELMER = "nm, A\n730.000000, -0.001100\n578.000000, 0.719600\n434.000000, 0.301200\n"
SHIMADZU = '"C1 blank - RawData"\n"Wavelength nm.","Abs."\n434.00,0.3012\n578.00,0.7196\n730.00,-0.0011\n'
OCEAN_OPTICS = """Data from Absorbance_C1.txt Node

Date: Mon Oct 28 13:05:00 CET 2024
XAxis mode: Wavelengths
Number of Pixels in Spectrum: 3
>>>>>Begin Spectral Data<<<<<
434.076\t0.3012
578.076\t0.7196
730.076\t-0.0011
"""
GENESYS = """Scan,Scan_20241028_130500.csv
Mode,ABS
Length,3
,,
wavelength(nm) , ABS , %T
434.0,0.3012,49.98
578.0,0.7196,19.07
730.0,-0.0011,100.25
"""
SPECTRUM = "Wavelength (nm),Absorbance\n434,0.3012\n578,0.7196\n730,-0.0011\n"
A_AND_D = "ST,+040.28750  g\nUS,+178.72080  g\nOL,+9999999E+19\nST,-000.00002  g\n"
SBI = (
    "N     +  40.28750 g  \nT     +   5.00000 g  \nN     + 178.7208     \nStat     High       \nN     -   0.00002 g  \n"
)
VINDTA = """run type\tbottle\tstation\tsalinity\tcounts\tCT\tcert. CRM CT\tbatch\tAT\trms\tcalc ID\tcomment\tdate\ttime\tcell ID
CRM\t0412\t\t33.400\t187000\t2031.85\t2030.00\t900\t2223.10\t0.000300\t1\t\t03/04/26\t09:21\tC1\t\t
bottle\tCO2-7 120\t0\t35.000\t192000\t2088.41\t2030.00\t900\t2310.72\t0.000200\t1\t\t03/04/26\t09:40\tC1\t\t
bottle\tCO2-7 120\t0\t35.000\t0\tNaN\t2030.00\t900\t2311.38\t0.000200\t1\tleak\t03/04/26\t09:58\tC1\t\t
"""
AIRICA = """run type\tbottle\tsalinity\trep#\tarea\tCT\tfactor CT\tunit\tcert. CRM CT\tdate\ttime\tarea#1\t
bottle\tCO2-7 120\t33.400\t3\t23588\t2086.15\t0.108500\tµmol/kg\t2030.00\t03/04/26\t10:28\t23588
bottle\tCO2-7 480\t33.400\t3\t0\t0.00\t0.108500\tµmol/kg\t2030.00\t03/04/26\t10:51\t0
"""
AACE_ROWS = [
    ["RUN ", "morning.RUN"],
    ["METH", "", "", "", "SILICATE", "", "NOx"],
    ["UNIT", "", "", "", "µmol/L", "", "umol/L"],
    ["Sample ID", "Cup Type", "Date Time Stamp", "Calibrants 1", "Results 1", "AD Values", "Results 2"],
    ["Cal 1", "CALB", "28/10/2024 1:04:00 PM", 56, 56.1, 4100, 0.702],
    ["NUT-3 40", "SAMP", "28/10/2024 1:06:00 PM", "", 14.2231, 4300, -0.0012],
]


def sylk(rows):
    """The rows as a SYLK file, with a line for each cell."""
    lines = ["ID;PAACE;N;E"]
    for y, row in enumerate(rows, 1):
        for x, cell in enumerate(row, 1):
            if cell != "":
                lines.append(f'C;Y{y};X{x};K"{cell}"' if isinstance(cell, str) else f"C;Y{y};X{x};K{cell}")
    return "\n".join([*lines, "E", ""])


AACE = sylk(AACE_ROWS)

SAMPLES = {
    "osil": (OSIL, [0.999831, 0.97001, 1.000002, 0.999988], "2024-10-28T09:00:01"),
    "osil-header": (HEADER, [6100, 0.00001], None),
    "whoi": (WHOI, [0.99981, 0.99], None),
    "odf": (ODF, [0.999805, 0.999815, 0.99], "2024-04-03T23:55:00"),
    "benchlink": (BENCHLINK, [0.4637001, -0.512, None, 25.001, 0.4637021, 25.002], "2024-10-28T09:00:00.010000"),
    "cary": (CARY, [0.71, 0.73, -0.002, 10, 10.02], "2024-10-28T13:05:00"),
    "chemstation": (CHEMSTATION, [0.3012, 0.7196, -0.0011, 0.6011, 1.4359, 0.0013], None),
    "mt-sics": (MT_SICS, [40.2875, -0.00002], None),
    "keithley": (KEITHLEY, [0.4637001, -0.512, None], "2024-10-04T09:00:00.250000"),
    "fluke": (FLUKE, [0.4637001, -0.512, None, 25.001], "2024-10-28T09:00:00.365000"),
    "labview": (LABVIEW, [0.4637, -0.512, 0.463702, 25.001], "2024-10-28T09:00:00.250000"),
    "perkinelmer": (PERKINELMER, [-0.0011, 0.7196, 0.3012], None),
    "shimadzu": (SHIMADZU, [0.3012, 0.7196, -0.0011], None),
    "ocean-optics": (OCEAN_OPTICS, [0.3012, 0.7196, -0.0011], "2024-10-28T13:05:00"),
    "genesys": (GENESYS, [0.3012, 0.7196, -0.0011], "2024-10-28T13:05:00"),
    "spectrum": (SPECTRUM, [0.3012, 0.7196, -0.0011], None),
    "a-and-d": (A_AND_D, [40.2875, -0.00002], None),
    "sbi": (SBI, [40.2875, -0.00002], None),
    "vindta": (VINDTA, [2031.85, 2223.1, 2088.41, 2310.72, None, 2311.38], "2026-03-04T09:21:00"),
    "airica": (AIRICA, [2086.15, None], "2026-03-04T10:28:00"),
    "aace": (AACE, [56.1, 0.702, 14.2231, -0.0012], "2024-10-28T13:04:00"),
    "table": (TABLE, [0.98518, -0.25, 0.98818, 21.5], "2024-10-28T09:00:00"),
    "json": (POSTED, [0.98518], "2024-10-28T09:00:00"),
}


def benchlink(potentials, began, baths=("25.003",)):
    """By channel name, what each settles at. With several `baths`, the log runs through them, 120 scans in each."""
    names = [*(f"10{place} <{name}> (VDC)" for place, name in enumerate(potentials, 1)), "201 <Bath> (C)"]
    series = [constructed_series(settled_v, seed) for seed, settled_v in enumerate(potentials.values())]
    scans = [[*texts, bath] for bath in baths for texts in zip(*series, strict=True)]
    rows = (
        f"{scan},{began + timedelta(minutes=2 * scan):%Y/%m/%d %H:%M:%S}:000,{','.join(texts)}"
        for scan, texts in enumerate(scans, 1)
    )
    return "\r\n".join([f"Scan,Time,{','.join(names)}", *rows, ""]).encode("utf-16")


# Each of these takes the time and the potential of each scan of the cell Ag1, and adds a bath at 25.003 °C.


def keithley_log(scans):
    rows = ["Index,Reading,Unit,Date,Time,Fractional Seconds,Channel,CH Label"]
    for time, potential in scans:
        rows.append(f"{len(rows)},{potential},Volt DC,{time:%m/%d/%Y,%H:%M:%S},.25,101,Ag1")
        rows.append(f"{len(rows)},25.003,Celsius,{time:%m/%d/%Y,%H:%M:%S},.75,102,Bath")
    return "\n".join([*rows, ""])


def fluke_log(scans):
    rows = [f"{record},{time}.365,{potential},25.003,0" for record, (time, potential) in enumerate(scans, 1)]
    return "\n".join(["Record #,Time,Ch 101 (VDC),Bath (C),Alarm Output", *rows, ""])


def labview_log(scans):
    began = scans[0][0]
    header = LABVIEW[: LABVIEW.index("0.000000\t0.4637")].replace("2024/10/28", f"{began:%Y/%m/%d}")
    rows = [f"{(time - began).total_seconds()}\t{potential}\t25.003\n" for time, potential in scans]
    return header.replace("Bain à 25", "Bath") + "".join(rows)
