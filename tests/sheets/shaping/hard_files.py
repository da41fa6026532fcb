"""Simulated files as clinics keep them. Most hold one register: Amer 40, 45, 42 and Sanganer 31, 28, 26 in late 2025.

A sheet is written with "|" between cells and ";" between rows. A dict of sheets is a workbook.
"""

MONTHS = ("2025-09", "2025-10", "2025-11")
REGISTER = {
    (zone, month): dogs
    for zone, counts in (("Amer", (40, 45, 42)), ("Sanganer", (31, 28, 26)))
    for month, dogs in zip(MONTHS, counts, strict=True)
}
CITY = dict(zip(((None, month) for month in MONTHS), (71, 73, 68), strict=True))
DOGS = {("Amer", "2025-09"): 2, ("Sanganer", "2025-09"): 1, ("Amer", "2025-10"): 1}

LONG = (
    "Sep 2025|Amer|40;Sep 2025|Sanganer|31;Oct 2025|Amer|45;Oct 2025|Sanganer|28;Nov 2025|Amer|42;Nov 2025|Sanganer|26"
)
PLAIN = f"Month|Ward|Dogs released;{LONG}"
LIST = "Date|Ward|Sex;03/09/2025|Amer|F;03/09/2025|Amer|M;14/09/2025|Sanganer|F;15/10/2025|Amer|M"
AMER, SANGANER = "Sep 2025|40;Oct 2025|45;Nov 2025|42", "Sep 2025|31;Oct 2025|28;Nov 2025|26"


def subtotalled(label, last=""):
    return (
        f"Month|Ward|Dogs released;Sep 2025|Amer|40;Sep 2025|Sanganer|31;{label.format('Sep 2025')}|71;"
        f"Oct 2025|Amer|45;Oct 2025|Sanganer|28;{label.format('Oct 2025')}|73;"
        f"Nov 2025|Amer|42;Nov 2025|Sanganer|26;{label.format('Nov 2025')}|68;{last}"
    )


def named(*zones):
    return {(zone, month): 30 + 7 * i + j % 2 for i, zone in enumerate(zones) for j, month in enumerate(MONTHS)}


def block(zone, dogs):
    return ";".join(f"{month}|{dogs[zone, month]}" for month in MONTHS)


def wards_named(*zones):
    """One register with its wards across, as headings and as sheets."""
    dogs = named(*zones)
    rows = ([month, *(dogs[zone, month] for zone in zones)] for month in MONTHS)
    across = ";".join("|".join(map(str, [*row, sum(row[1:])])) for row in rows)
    return {
        f"{zones[0]} across": (f"Month|{'|'.join(zones)}|Total;{across}", dogs),
        f"{zones[0]} as a heading": ("Month|Dogs;" + ";".join(f"{zone};{block(zone, dogs)}" for zone in zones), dogs),
        f"{zones[0]} as a sheet": ({zone: f"Month|Dogs;{block(zone, dogs)}" for zone in zones}, dogs),
    }


CLEAR = {
    **wards_named("Centro", "Los Olivos", "Rio de Oro", "Este"),
    **wards_named("Hospital Road", "M G Road", "Railway Colony", "Camp"),
    **wards_named("amer", "sanganer", "bagru", "jhotwara"),
    "a ward whose few pups add up by chance": (
        "Month|Ward|Dogs sterilised|Pups;Sep 2025|Amer|65|2;Sep 2025|Bagru|31|1;Sep 2025|Sodala|25|1;"
        "Oct 2025|Amer|61|3;Oct 2025|Bagru|28|2;Oct 2025|Sodala|19|1",
        229,
    ),
    "recaptures among those released": (
        "Month|Caught|Already notched|Released;Sep 2025|74|3|74;Oct 2025|73|0|73;Nov 2025|70|2|70",
        CITY,
    ),
    "the month's own beside the year's, in Spanish": (
        "Mes|Del mes|Acumulado;Sep 2025|71|71;Oct 2025|73|144;Nov 2025|68|212",
        CITY,
    ),
    "a camp in each village": (
        "Date|Village|Dogs;3-7 Sep 2025|Rampur|40;10-14 Oct 2025|Devgarh|33",
        {("Rampur", "2025-09"): 40, ("Devgarh", "2025-10"): 33},
    ),
    "the month's own beside the year's, in Russian": (
        "Месяц|За месяц|С начала года;Sep 2025|71|71;Oct 2025|73|144;Nov 2025|68|212",
        CITY,
    ),
    "a death under an unknown header": (
        "Date|Ward|Sex|Hasil;03/09/2025|Amer|F|Dilepas;03/09/2025|Amer|M|Mati;14/09/2025|Amer|F|Dilepas",
        2,
    ),
    "subtotals in an unlisted language": (subtotalled("{}|Isibalo", "|Konke|212"), REGISTER),
    "subtotals whose label changes": (subtotalled("{0}|Isibalo {0}"), REGISTER),
    "subtotals labelled in the date": (subtotalled("Isibalo|", "Konke||212"), REGISTER),
    "subtotals and a progressive total": (subtotalled("Total|", "Progressive total||1212"), REGISTER),
    "subtotals above their rows": (
        "Month|Ward|Dogs released;Sep 2025|Isibalo|71;Sep 2025|Amer|40;Sep 2025|Sanganer|31;Oct 2025|Isibalo|73;"
        "Oct 2025|Amer|45;Oct 2025|Sanganer|28;Nov 2025|Isibalo|68;Nov 2025|Amer|42;Nov 2025|Sanganer|26",
        REGISTER,
    ),
    "each ward's total at the foot": (
        f"{PLAIN};Total|Amer|127;Total|Sanganer|85;Grand total||212;Average||35.3",
        REGISTER,
    ),
    "a summary under the same header": (
        f"{PLAIN};;Summary;Month|Ward|Dogs released;Sep 2025||71;Oct 2025||73;Nov 2025||68",
        REGISTER,
    ),
    "brought forward": ("Month|Dogs released;B/F|1000;Sep 2025|71;Oct 2025|73;Nov 2025|68;Total|1212", CITY),
    "pivot table": (f"Row Labels|Dogs released;Amer|127;{AMER};Sanganer|85;{SANGANER};Grand Total|212", REGISTER),
    "ward once, with blank subtotals": (
        "Ward|Month|Dogs released;Amer|Sep 2025|40;|Oct 2025|45;|Nov 2025|42;||127;"
        "Sanganer|Sep 2025|31;|Oct 2025|28;|Nov 2025|26;||85;||212",
        REGISTER,
    ),
    "month once, with subtotals": (
        "Month|Ward|Dogs released;Sep 2025|Amer|40;|Sanganer|31;|Isibalo|71;Oct 2025|Amer|45;|Sanganer|28;|Isibalo|73;"
        "Nov 2025|Amer|42;|Sanganer|26;|Isibalo|68",
        REGISTER,
    ),
    "year once": ("Year|Month|Dogs released;2025|Sep|71;|Oct|73;|Nov|68;Total||212", CITY),
    "year as a heading": ("Month|Dogs released;2025;September|71;October|73;November|68;2025|212", CITY),
    "months as headings": (
        "Ward|Male|Female;September 2025;Amer|18|22;Sanganer|17|14;October 2025;Amer|20|25;Sanganer|16|12;"
        "November 2025;Amer|23|19;Sanganer|11|15",
        REGISTER,
    ),
    "bare wards as headings": (f"Month|Dogs released;Amer;{AMER};Sanganer;{SANGANER}", REGISTER),
    "a block for each ward": (
        f"ABC report;Amer;Month|Dogs released;{AMER};Total|127;;Sanganer;Month|Dogs released;{SANGANER};"
        "Total|85;Grand total|212",
        REGISTER,
    ),
    "side by side": (
        "Dogs released 2025;Amer|||Sanganer;Month|Dogs||Month|Dogs;Sep|40||Sep|31;Oct|45||Oct|28;"
        "Nov|42||Nov|26;Total|127||Total|85",
        REGISTER,
    ),
    "side by side with no gap": (
        "Month|Ward|Dogs|Month|Ward|Dogs;Sep 2025|Amer|40|Sep 2025|Sanganer|31;Oct 2025|Amer|45|Oct 2025|Sanganer|28;"
        "Nov 2025|Amer|42|Nov 2025|Sanganer|26",
        REGISTER,
    ),
    "a summary beside the register": (
        "Date|Ward|Sex||Ward|Dogs;03/09/2025|Amer|F||Amer|3;03/09/2025|Amer|M||Sanganer|1;"
        "14/09/2025|Sanganer|F;15/10/2025|Amer|M",
        DOGS,
    ),
    "a summary under the register": (f"{LIST};;Month|Dogs released;Sep 2025|3;Oct 2025|1;Total|4", DOGS),
    "a count under the register": (f"{LIST};Total dogs: 4", DOGS),
    "a signature under the register": (f"{LIST};;Prepared by|Vet in charge", DOGS),
    "a gap inside one table": ("Month|Ward||Male|Female;Sep 2025|Amer||18|22", {("Amer", "2025-09"): 40}),
    "year over months": ("|2025||;Ward|Sep|Oct|Nov;Amer|40|45|42;Sanganer|31|28|26", REGISTER),
    "year over months over sexes": (
        "Ward|2025|||||;|Sep||Oct||Nov|;|M|F|M|F|M|F;Amer|18|22|20|25|23|19;Sanganer|17|14|16|12|11|15",
        REGISTER,
    ),
    "months over sexes and totals": (
        "S.No|Ward|Sep-25|||Oct-25|||Nov-25|||Grand total;||Male|Female|Total|Male|Female|Total|Male|Female|Total|;"
        "1|Amer|18|22|40|20|25|45|23|19|42|127;2|Sanganer|17|14|31|16|12|28|11|15|26|85;"
        "|Total|35|36|71|36|37|73|34|34|68|212",
        REGISTER,
    ),
    "month and sex in one header": (
        "Ward|Sep 2025 M|Sep 2025 F|Oct 2025 M|Oct 2025 F|Nov 2025 M|Nov 2025 F;Amer|18|22|20|25|23|19;"
        "Sanganer|17|14|16|12|11|15",
        REGISTER,
    ),
    "months across with a quarter, a target and months to come": (
        "Sterilisations 2025;Ward|Target|Sep|Q3|Oct|Nov|Dec|Total|%;Amer|200|40|40|45|42|0|127|63.5;"
        "Sanganer|100|31|31|28|26|0|85|85",
        REGISTER,
    ),
    "months across in Spanish": (
        "Esterilizaciones 2025;Colonia|Septiembre|Octubre|Noviembre|Suma;Amer|40|45|42|127;Sanganer|31|28|26|85",
        REGISTER,
    ),
    "months across with no corner": (
        "|Sep 2025|Oct 2025|Nov 2025|Konke;Amer|40|45|42|127;Sanganer|31|28|26|85;Konke|71|73|68|212",
        REGISTER,
    ),
    "months across, sexes down": (
        "Ward|Sex|Sep 2025|Oct 2025|Nov 2025;Amer|Male|18|20|23;|Female|22|25|19;|Total|40|45|42;"
        "Sanganer|Male|17|16|11;|Female|14|12|15;|Total|31|28|26",
        REGISTER,
    ),
    "months across, stages down": (
        "Particulars|Sep 2025|Oct 2025|Nov 2025|Total;Dogs caught|80|79|75|234;Dogs sterilised|72|74|69|215;"
        "Died|1|1|1|3;Dogs released|71|73|68|212",
        CITY,
    ),
    "stages down a long table": (
        "Month|Activity|Number;Sep 2025|Caught|80;Sep 2025|Released|71;Oct 2025|Caught|79;"
        "Oct 2025|Released|73;Nov 2025|Caught|75;Nov 2025|Released|68",
        CITY,
    ),
    "months across with no labels": ("Sep 2025|Oct 2025|Nov 2025;40|45|42;31|28|26;71|73|68", CITY),
    "thousands with points": ({"S": "Year|Dogs released;2022|'1.200;2023|450;Total|'1.650"}, 1650),
    "a month's number beside the date": ("Date out|Month|Year;03/09/2025|9|2025;04/09/2025|9|2025", 2),
    "small counts that look like serial numbers": (
        "Month|Amer||Ward 7|;|M|F|M|F;Aug 2025|1|6|4|3;Sep 2025|6|1|1|3;Oct 2025|2|2|1|5;Nov 2025|1|0|1|1",
        38,
    ),
    "ones and noughts about each dog": ("Date out|Female|Adult;03/09/2025|1|0;03/09/2025|0|1;04/09/2025|1|1", 3),
    "one row of months": ("Sep 2025|Oct 2025|Nov 2025|Total;71|73|68|212", CITY),
    "years down, months across": ("Year|Sep|Oct|Nov|Total;2025|71|73|68|212", CITY),
    "months down, years across": ("Month|2024|2025;Sep||71;Oct||73;Nov|5|68", CITY | {(None, "2024-11"): 5}),
    "days across": (
        {
            "Sep 2025": f"Ward|{'|'.join(map(str, range(1, 32)))}|Total;Amer|15|25{'|' * 29}|40;"
            "Sanganer|0|0|31{'|0' * 28}|31"
        },
        {("Amer", "2025-09"): 40, ("Sanganer", "2025-09"): 31},
    ),
    "wards over sexes": (
        "Month|Amer||Sanganer||Total;|Male|Female|Male|Female|;Sep 2025|18|22|17|14|71;"
        "Oct 2025|20|25|16|12|73;Nov 2025|23|19|11|15|68",
        REGISTER,
    ),
    "wards across with a running total": (
        "Month|Amer|Sanganer|Total|Cumulative;Sep 2025|40|31|71|71;Oct 2025|45|28|73|144;Nov 2025|42|26|68|212",
        REGISTER,
    ),
    "numbered wards across": (
        "Month|Ward 7|Ward 12;Sep 2025|40|39",
        {("Ward 7", "2025-09"): 40, ("Ward 12", "2025-09"): 39},
    ),
    "a running total in an unlisted language": (
        "Month|Dogs released|Okwamanje;Sep 2025|71|571;Oct 2025|73|644;Nov 2025|68|712",
        CITY,
    ),
    "a running total, newest first": ("Month|Lenyanga|Total;Nov 2025|68|712;Oct 2025|73|644;Sep 2025|71|571", CITY),
    "an official return": (
        "Monthly progress report;Month: September 2025;S.No|Ward|Up to last month|During the month|Total;"
        "1|2|3|4|5;1|Amer|500|40|540;2|Sanganer|300|31|331;|Total|800|71|871",
        {("Amer", "2025-09"): 40, ("Sanganer", "2025-09"): 31},
    ),
    "spayed and neutered": (
        "Month|Spayed|Neutered|Vaccinated|Cost;Sep 2025|36|35|90|7100;Oct 2025|37|36|95|7300;Nov 2025|34|34|99|6800",
        CITY,
    ),
    "adults and pups by sex": (
        "Month|Adult male|Adult female|Male pups|Female pups;Sep 2025|30|30|5|6;Oct 2025|30|31|6|6;Nov 2025|30|30|4|4",
        CITY,
    ),
    "dogs beside cats": ("Month|Dogs|Cats|Total;Sep 2025|71|9|80;Oct 2025|73|5|78;Nov 2025|68|7|75", CITY),
    "dogs beside cats in Indonesian": (
        "Bulan|Anjing|Kucing|Jumlah;September 2025|71|9|80;Oktober 2025|73|5|78;November 2025|68|7|75",
        CITY,
    ),
    "released with the already notched": (
        "Month|Caught|Already notched|Sterilised|Released;Sep 2025|80|9|71|80;Oct 2025|80|7|73|80;Nov 2025|78|10|68|78",
        CITY,
    ),
    "every caught dog operated on": (
        "Month|Caught|Operated|Died;Sep 2025|72|72|1;Oct 2025|73|73|0;Nov 2025|70|70|2",
        CITY,
    ),
    "a sheet for each ward, months across": (
        {
            "Amer": "Dogs released 2025;Sex|Sep|Oct|Nov;Male|18|20|23;Female|22|25|19",
            "Sanganer": "Dogs released 2025;Sex|Sep|Oct|Nov;Male|17|16|11;Female|14|12|15",
            "Summary": "Dogs released 2025;Sex|Sep|Oct|Nov;Male|35|36|34;Female|36|37|34",
        },
        REGISTER,
    ),
    "a sheet for each ward and one for the city": (
        {
            "Testpur": "Month|Dogs;Sep 2025|71;Oct 2025|73;Nov 2025|68",
            "Amer": f"Month|Dogs;{AMER}",
            "Sanganer": f"Month|Dogs;{SANGANER}",
        },
        REGISTER,
    ),
    "bare months as sheets": (
        {
            month: f"ABC centre 2025;Ward|Dogs released;Amer|{a};Sanganer|{b}"
            for month, a, b in (("Sept", 40, 31), ("Oct", 45, 28), ("Nov", 42, 26))
        },
        REGISTER,
    ),
    "days under a month's sheet": (
        {"Sep 2025": "Date|Ward|Sex;3|Amer|F;3|Amer|M;14|Sanganer|F", "Oct 2025": "Date|Ward|Sex;15|Amer|M"},
        DOGS,
    ),
    "a financial year's sheet": (
        {"FY 2024-25": "Month|Dogs released;Dec|5;Jan|7;Feb|6"},
        {(None, "2024-12"): 5, (None, "2025-01"): 7, (None, "2025-02"): 6},
    ),
    "a year from July, in the title": (
        "Releases, July 2024 to June 2025;Month|Dogs;May|5;July|7",
        {(None, "2025-05"): 5, (None, "2024-07"): 7},
    ),
    "a wide summary on an unnamed sheet": (
        {"Sheet1": LIST, "Sheet2": "Ward|Sep 2025|Oct 2025;Amer|2|1;Sanganer|1|0"},
        DOGS,
    ),
    "a ward summary for the year": ({"Register": LIST, "Sheet2": "2025;Ward|Dogs;Amer|3;Sanganer|1"}, DOGS),
    "sheets of cats and of catches": ({"Dogs": LIST, "Cats": LIST, "Catching": LIST.replace("03/", "01/")}, DOGS),
    "deaths in Spanish": ({"Registro": LIST, "Fallecidos": "Date|Ward|Sex;20/09/2025|Amer|F"}, DOGS),
    "deaths under the register": (f"{LIST};;Deaths;Date|Ward|Sex;20/09/2025|Amer|F", DOGS),
    "deaths that the register lists too": (
        {
            "Surgery": "Date|Tag|Ward;03/09/2025|A1|Amer;03/09/2025|A2|Amer;03/09/2025|A3|Amer;"
            "14/09/2025|A4|Sanganer;15/10/2025|A5|Amer",
            "Post-op deaths": "Date|Tag|Ward;04/09/2025|A3|Amer",
        },
        DOGS,
    ),
    "a date of death": (f"{LIST.replace('Sex', 'Sex|Date of death')};16/10/2025|Amer|F|17/10/2025", DOGS),
    "released, yes or no": (
        "Date|Ward|Sex|Released;03/09/2025|Amer|F|Yes;04/09/2025|Amer|F|No",
        {("Amer", "2025-09"): 1},
    ),
    "a death among the remarks": (
        f"{LIST.replace('Sex', 'Sex|Remarks')}|2 dead pups;16/10/2025|Amer|F|Found dead in kennel",
        DOGS,
    ),
    "an outcome under another header": (
        "Date|Ward|Sex|What happened;03/09/2025|Amer|F|Released;04/09/2025|Amer|F|Euthanised",
        {("Amer", "2025-09"): 1},
    ),
    "ticks for sex and death": (
        "Date|Ward|M|F|Died;03/09/2025|Amer|✓||;03/09/2025|Amer||✓|;03/09/2025|Amer||✓|✓;Total||1|2|1",
        {("Amer", "2025-09"): 2},
    ),
    "dates as headings": (
        "S.No|Ward|Sex;03/09/2025;1|Amer|F;2|Amer|M;14/09/2025;3|Sanganer|F;15/10/2025;4|Amer|M",
        DOGS,
    ),
    "date and ward once, with weights": (
        "Date|Ward|Sex|Wt;03/09/2025|Amer|F|14;||M|17;14/09/2025|Sanganer|F|12;15/10/2025|Amer|M|20",
        DOGS,
    ),
    "serial numbers written ahead": ("No|Date|Ward|Sex;1|03/09/2025|Amer|F;2;3;4;5;6;7", {("Amer", "2025-09"): 1}),
    "round numbers that happen to add up": (
        "Month|Ward|Dogs released;Sep 2025|North|10;Sep 2025|South|20;Sep 2025|East|30",
        {("North", "2025-09"): 10, ("South", "2025-09"): 20, ("East", "2025-09"): 30},
    ),
    "a programme that grows": (
        "Month|Dogs released;Sep 2025|40;Oct 2025|55;Nov 2025|120",
        dict(zip(CITY, (40, 55, 120), strict=True)),
    ),
    "a form with months to come": (PLAIN + ";Dec 2025|Amer|;Dec 2025|Sanganer|", REGISTER),
    "a margin": (
        ";;||Municipal Corporation;|Month|Ward|Dogs released;" + ";".join("|" + r for r in LONG.split(";")),
        REGISTER,
    ),
    "years across": ("Ward|2022|2023|2024|Total;Amer|400|450|420|1270;Sanganer|310|280|260|850", 2120),
    "financial years across": ("Ward|2022-23|2023-24|Total;Amer|400|450|850;Sanganer|310|280|590", 1440),
    "years, then months, across": ("Ward|2023|2024|Jan 2025|Feb 2025;Amer|400|450|40|42", 932),
    "quarters across": ("Releases 2024;Ward|Q1|Q2|Q3|Q4|Total;Amer|100|120|90|80|390", 390),
    "a year and a quarter": ("Year|Quarter|Dogs released;2024|1|100;2024|2|120", 220),
    "a camp's first and last days": (
        "From|To|Ward|Dogs released;03/09/2025|07/09/2025|Amer|40;14/09/2025|18/09/2025|Sanganer|31",
        71,
    ),
    "financial years down, months across": (
        "Year|Apr|May|Dec|Jan|Mar|Total;2023-24|1|2|3|4|5|15",
        {(None, "2023-04"): 1, (None, "2023-05"): 2, (None, "2023-12"): 3, (None, "2024-01"): 4, (None, "2024-03"): 5},
    ),
    "a block for each year": (
        "Year 2024;Ward|Jan|Feb;Amer|4|5;;Year 2025;Ward|Jan|Feb;Amer|6|7",
        {("Amer", "2024-01"): 4, ("Amer", "2024-02"): 5, ("Amer", "2025-01"): 6, ("Amer", "2025-02"): 7},
    ),
    "a block for each stage": (
        "2025;Ward|Sep|Oct;Sterilised;Amer|41|46;Sanganer|32|29;Released;Amer|40|45;Sanganer|31|28",
        144,
    ),
    "stages over months": (
        "|Caught||Released|;Ward|Sep 2025|Oct 2025|Sep 2025|Oct 2025;Amer|44|47|40|45;Sanganer|33|30|31|28",
        144,
    ),
    "months over species": ("Ward|Sep 2025||Oct 2025|;|Dogs|Cats|Dogs|Cats;Amer|40|4|45|5", 85),
    "species down, months across": ("Ward|Species|Sep 2025|Oct 2025;Amer|Dog|40|45;Amer|Cat|4|5;Total||44|50", 85),
    "months across in Hindi": (
        "नसबंदी रिपोर्ट 2025;क्र.सं.|वार्ड का नाम|सितंबर|अक्टूबर|नवंबर|योग;1|Amer|40|45|42|127;"
        "2|Sanganer|31|28|26|85;|कुल योग|71|73|68|212",
        REGISTER,
    ),
    "dogs and cats in Portuguese": (
        "Mês|Bairro|Cães||Gatos||Total;||Machos|Fêmeas|Machos|Fêmeas|;set/2025|Amer|18|22|3|4|47;"
        "out/2025|Amer|20|25|1|1|47",
        85,
    ),
    "Swahili headers": (
        "Mwezi|Kata|Dume|Jike|Jumla;Septemba 2025|Amer|18|22|40;Oktoba 2025|Amer|20|25|45",
        {("Amer", "2025-09"): 40, ("Amer", "2025-10"): 45},
    ),
    "a total with the dead in it": ("Month|Male|Female|Died|Total;Sep 2025|35|36|1|72;Oct 2025|36|37|2|75", 144),
    "a running total for each ward": (
        "Month|Ward|Dogs released|Total;Sep 2025|Amer|40|40;Sep 2025|Sanganer|31|31;Oct 2025|Amer|45|85;"
        "Oct 2025|Sanganer|28|59",
        144,
    ),
    "a running total under the months": (
        "Ward|Sep 2025|Oct 2025|Nov 2025;Amer|40|45|42;Sanganer|31|28|26;Total|71|73|68;Kertymä|71|144|212",
        REGISTER,
    ),
    "each day's count in a list": (
        "Date|Ward|Sex;03/09/2025|Amer|F;03/09/2025|Amer|M;03/09/2025|Isibalo|2;14/09/2025|Amer|F;14/09/2025|Isibalo|1",
        3,
    ),
    "a total among the remarks": ("Date|Dogs|Remarks;03/09/2025|14|;04/09/2025|15|;30/09/2025|29|Total", 29),
    "zones over wards, with small subtotals": (
        "Zone|Ward|Sep 2025|Oct 2025;North|W-1|4|5;|W-2|6|7;|Isibalo|10|12;South|W-3|11|2;|W-4|3|9;|Isibalo|14|11",
        47,
    ),
    "subtotals named for their zone": (
        "Ward|Sep 2025|Oct 2025;W-1|14|15;W-2|16|27;North|30|42;W-3|11|22;W-4|23|19;South|34|41",
        147,
    ),
    "subtotals named for their zone, on top": (
        "Ward|Sep 2025|Oct 2025;North Zone|30|42;W-1|14|15;W-2|16|27;South Zone|34|41;W-3|11|22;W-4|23|19",
        147,
    ),
    "a total under the city's name": ("Month|Ward|Dogs;Sep 2025|Amer|40;Sep 2025|Sanganer|31;Sep 2025|Testpur|71", 71),
    "early months for the whole city": (
        "Month|Ward|Dogs;Aug 2025|All wards|60;Sep 2025|Amer|40;Sep 2025|Sanganer|31",
        131,
    ),
    "footnotes": (PLAIN + ";;* 3 dogs died in October and are not included;Source: clinic register", REGISTER),
    "a clinic named for rabies": ("Mission Rabies;" + LIST, 4),
    "a date of printing": (
        "Report for September 2025||Printed on 05/12/2025;Ward|Male|Female;Amer|18|22",
        {("Amer", "2025-09"): 40},
    ),
    "a title in labelled cells": (
        "Ward:|Amer||Month:|September|Year:|2025;Date|Male|Female;3|8|2;4|10|20",
        {("Amer", "2025-09"): 40},
    ),
    "a cover sheet and lists of choices": (
        {
            "Cover": "ABC programme 2025;Name|Value;Vet|Dr X;Phone|9876543210",
            "Data": PLAIN,
            "Lists": "Ward|Sex;Amer|F;Sanganer|M",
        },
        REGISTER,
    ),
    "a sheet of costs": ({"Register": LIST, "Expenses": "Date|Item|Amount;03/09/2025|Sutures|400"}, 4),
    "weeks across": (
        "September 2025;Ward|Week 1|Week 2|Week 3|Week 4|Total;Amer|10|12|9|9|40",
        {("Amer", "2025-09"): 40},
    ),
    "one month down a form": (
        "Monthly report;Month|September 2025;Dogs caught|80;Dogs sterilised|72;Died|1;Dogs released|71",
        71,
    ),
    "a clinic named Total": (
        "Month|Clinic|Dogs;Sep 2025|Total Vet Care|40;Sep 2025|Other place|31;Oct 2025|Total Vet Care|45;"
        "Oct 2025|Other place|28",
        144,
    ),
    "a block of details above": (
        "Centre|Jaipur|Month|September 2025;Vet|X|Kennels|40;;Ward|Male|Female;Amer|18|22",
        {("Amer", "2025-09"): 40},
    ),
    "dogs beside bitches": ("Month|Dogs|Bitches;Sep 2025|40|31;Oct 2025|45|28;Nov 2025|42|26", CITY),
    "what a total adds to dogs": ("Month|Dogs|Others|Total;Sep 2025|71|9|80;Oct 2025|73|14|87;Nov 2025|68|5|73", CITY),
    "cats that count up": (
        "Month|Chiens|Chats|Total;Sep 2025|71|6|77;Oct 2025|73|7|80;Nov 2025|68|8|76;Dec 2025|0|9|9",
        CITY,
    ),
    "both sexes in one cell": ("Month|M/F;Sep 2025|40/31;Oct 2025|45/28;Nov 2025|42/26", CITY),
    "Spanish initials": ("Mes|H|M;Sep 2025|40|31;Oct 2025|45|28;Nov 2025|42|26", CITY),
    "a year on the first month only": ("Month|Dogs;Sep 2025|71;Oct|73;Nov|68", CITY),
    "months as numbers with short years": ("Month|Dogs;09/25|71;10/25|73;11/25|68", CITY),
    "a place that has a total every month": (f"Month|Location|Dogs;{LONG}", REGISTER),
    "deaths under the wards": (
        "Ward|Sep 2025|Oct 2025|Nov 2025;Amer|40|45|42;Sanganer|31|28|26;Total|71|73|68;Deaths|2|0|1",
        REGISTER,
    ),
    "three wards under no header": ("|Sep 2025|Oct 2025|Nov 2025;Amer|40|45|12;Sodala|31|28|46;Jhotwara|9|52|30", 293),
    "wards' sheets and one of them all": (
        {
            "Amer": f"Month|Dogs;{AMER}",
            "Sanganer": f"Month|Dogs;{SANGANER}",
            "All": "Month|Dogs;Sep 2025|71;Oct 2025|73;Nov 2025|68",
        },
        REGISTER,
    ),
    "a city with total in its name": (
        "Date|City|Dogs;1/9/2025|Pune|3;2/9/2025|Pune|4;1/9/2025|Total 3|7;2/9/2025|Total 3|2;3/9/2025|Pune|5",
        21,
    ),
    "a programme that grows unevenly": ("Month|Dogs;Aug 2025|210;Sep 2025|235;Oct 2025|310;Nov 2025|322", 1077),
    "a tick under Cat": (LIST.replace("Sex", "Sex|Cat") + ";15/10/2025|Amer|F|Y", DOGS),
    "a cat among the remarks": (LIST.replace("Sex", "Sex|Remarks") + "|friendly;15/10/2025|Amer|F|cat", DOGS),
    "a dog that chases cats": (LIST.replace("Sex", "Sex|Remarks") + "|chases cats", DOGS),
    "a cat in the description": (LIST.replace("Sex", "Sex|Description") + "|Tan;15/10/2025|Amer|F|Ginger cat", DOGS),
    "a recapture in the remarks": (LIST.replace("Sex", "Sex|Remarks") + ";15/10/2025|Amer|F|Already sterilised", DOGS),
    "a dog that did not survive": (
        "Date|Ward|Sex|Survived;03/09/2025|Amer|F|Yes;03/09/2025|Amer|M|No;14/09/2025|Amer|F|Yes",
        2,
    ),
    "days off": (f"{LIST};02/10/2025|Holiday;20/10/2025|No surgery", DOGS),
    "dates with nothing beside them": ("Date|Ward|Sex|Tag;03/09/2025|Amer|F|11;04/09/2025;05/09/2025|Amer|M|12", 2),
    "any mark under the sexes": ("Date|Male|Female;03/09/2025|P|;03/09/2025||P;14/09/2025||P", 3),
    "a species written once": (
        "Date|Species|Sex;03/09/2025|Dog|F;03/09/2025||M;04/09/2025|Cat|F;04/09/2025||M;05/09/2025||M",
        2,
    ),
    "a phrase for want of a chip": ("Date|Chip|Sex;03/09/2025|to be done|M;03/09/2025|to be done|M", 2),
}
"""Each with its dogs, by ward and month or in all."""

DOUBTFUL = {
    "the dogs released under unknown words": (
        "Month|Operated|Let go;Sep 2025|73|71;Oct 2025|73|73;Nov 2025|69|68",
        '"Let go" was not recognised',
        212,
    ),
    "a third column of surgeries": (
        "Month|Male|Female|Flank spay;Sep 2025|30|11|30;Oct 2025|36|7|30;Nov 2025|20|9|39",
        '"Flank spay" was not recognised',
        212,
    ),
    "an unknown row under the total": (
        "Ward|Sep 2025|Oct 2025;Amer|40|45;Sanganer|31|28;Total|71|73;Kuolleet|2|1",
        "stands under the total",
        144,
    ),
    "a few dogs under unknown words": (
        "Month|Operated|Kuolleet;Sep 2025|73|2;Oct 2025|73|0;Nov 2025|69|1",
        '"Kuolleet" was not recognised',
        212,
    ),
    "deaths among a month's remarks": (
        "Month|Operated|Remarks;Sep 2025|73|2 died;Oct 2025|73|;Nov 2025|69|1 died",
        'include those under "Remarks"',
        212,
    ),
    "a running total that starts in the hundreds": (
        "Month|Dogs sterilised;Jun 2025|250;Jul 2025|256;Aug 2025|259;Sep 2025|266;Oct 2025|270;Nov 2025|275",
        "only ever rises",
        25,
    ),
    "a sheet of targets": ({"Done": PLAIN, "Targets": "Month|Ward|Dogs;Sep 2025|Amer|500"}, "Its name suggests", 212),
    "a total that disagrees": (f"{PLAIN};Total||221", "own total is 221, but its parts come to 212", 212),
    "a ward's total that disagrees": (
        "Ward|Sep 2025|Oct 2025|Total;Amer|40|45|95;Sanganer|31|28|59",
        "95, but its parts come to 85",
        144,
    ),
    "sexes that exceed their total": (
        "Month|Male|Female|Total;Sep 2025|35|36|61;Oct 2025|36|37|73",
        "61, but its parts come to 71",
        144,
    ),
    "a count that disagrees": (f"{LIST};Total|5", "5, but its parts come to 4", 4),
    "a summary that disagrees": ({"Register": LIST, "Summary": "Month|Dogs;Sep 2025|9;Oct 2025|1"}, "gives 10 dogs", 4),
    "an unlabelled total that disagrees": (f"{PLAIN};||221", "Is it a total?", 212),
    "one ward that is the sum of two": (
        "Month|Ward|Dogs;Sep 2025|Amer|40;Sep 2025|Sanganer|31;Sep 2025|Konke|71",
        "Is it a total?",
        71,
    ),
    "a running total called Total": (
        "Month|Total;Sep 2025|71;Oct 2025|144;Nov 2025|212",
        "may be a running total",
        212,
    ),
    "running totals across": (
        "Ward|Jul 2025|Aug 2025|Sep 2025|Oct 2025;Amer|40|85|127|160;Sanganer|31|59|85|120",
        "running total",
        280,
    ),
    "operated, with deaths": (
        "Month|Operated|Died;Sep 2025|72|1;Oct 2025|73|0;Nov 2025|70|2",
        "include those under",
        212,
    ),
    "only the dogs caught": ("Month|Caught;Sep 2025|71;Oct 2025|73;Nov 2025|68", 'under "Caught"', 212),
    "stages in an unlisted language": (
        "Month|Ezibanjiwe|Ezidedelwe;Sep 2025|75|71;Oct 2025|74|73;Nov 2025|70|68",
        "may be numbers of dogs",
        212,
    ),
    "stages down in an unlisted language": (
        "|Sep 2025|Oct 2025|Nov 2025;Ezibanjiwe|75|74|70;Ezidedelwe|71|73|68",
        "not recognised as wards",
        212,
    ),
    "species down in an unlisted language": (
        "Month|Uhlobo|Number;Sep 2025|Inja|71;Sep 2025|Ikati|9;Oct 2025|Inja|73;Oct 2025|Ikati|5",
        "parts each total",
        144,
    ),
    "totals by sex under an unknown header": (
        "Month|Sex|Inani;Sep 2025|M|35;Sep 2025|F|36",
        'under "Inani"',
        71,
    ),
    "no year": ("Ward|Sep|Oct;Amer|40|45", "Which year", 85),
    "one year over a financial year": ("Releases 2024;Month|Dogs;Nov|5;Dec|6;Jan|4", "into January", 15),
    "a small sheet with an unknown name": (
        {"Register": f"{LIST};{LIST.partition(';')[2]}", "Ezifile": "Date|Ward|Sex;20/09/2025|Amer|F"},
        "deaths or the like",
        8,
    ),
    "somebody's death in the remarks": (
        f"{LIST.replace('Sex', 'Sex|Remarks')}|Mother died",
        "Were those dogs notched and released?",
        4,
    ),
    "a street list among the releases": (
        "Date|Ward|Sex|Notched;03/09/2025|Amer|F|Y;03/09/2025|Amer|M|N",
        "belongs in surveys/",
        2,
    ),
    "bites among the releases": ("Month|Ward|Dog bites;Sep 2025|Amer|12", "belongs in health/", 1),
    "several dates": ("sex|dob|intake_date|outcome_date;F|2021-05-14|2025-03-10|2025-03-14", "outcome_date", 1),
    "a total with an unknown part": (
        "Month|Male|Female|Kissat|Total;Sep 2025|35|36|9|80;Oct 2025|36|37|4|77",
        "may hold numbers of dogs",
        144,
    ),
    "a running total called released": (
        "Month|Dogs released;Sep 2025|71;Oct 2025|144;Nov 2025|212",
        "running total",
        212,
    ),
    "a title that says cumulative": (
        "Cumulative sterilisations;Month|Dogs;Sep 2025|1071;Oct 2025|1144",
        "running total",
        73,
    ),
    "a census among the releases": (
        "Street dog census;Date|Ward|Male|Female;03/09/2025|Amer|4|5",
        "does not belong",
        9,
    ),
    "a title copied from the last sheet": (
        {
            "Sep 2025": "Report for September 2025;Ward|Dogs;Amer|40",
            "Oct 2025": "Report for September 2025;Ward|Dogs;Amer|45",
        },
        "but its title says",
        85,
    ),
    "a running total that starts high": ("Month|Dogs;Sep 2025|1071;Oct 2025|1144;Nov 2025|1212", "only ever rise", 141),
    "a running total with one slip": (
        "Month|Dogs;Jan 2025|45;Feb 2025|97;Mar 2025|151;Apr 2025|210;May 2025|204;Jun 2025|331;Jul 2025|380;"
        "Aug 2025|442",
        "only ever rise",
        1860,
    ),
    "a total of strays and pets": (
        "Month|Owned|Stray|Total;Sep 2025|9|71|80;Oct 2025|14|73|87;Nov 2025|5|68|73",
        "all street dogs",
        212,
    ),
    "weeks across": ("Month|Ward|Week 1|Week 2;Sep 2025|Amer|18|22;Oct 2025|Amer|20|25", "numbers of dogs", 85),
    "a dog that was not operated": (
        LIST.replace("Sex", "Sex|Remarks") + ";15/10/2025|Amer|F|Not operated, unfit",
        "notched and released",
        4,
    ),
    "alive or dead by initials": ("Date|Sex|Alive/Dead;03/09/2025|F|A;03/09/2025|M|Dead;04/09/2025|M|A", '"A"', 2),
}
"""Each with words of its question, and the dogs that the right answer gives."""

OTHER_KINDS = {
    "notched over yes and no, in Spanish": (
        "counters",
        "Fecha|Zona|Muesca||Total;||Sí|No|;13/11/2025|Amer|14|31|45;14/11/2025|Amer|2|9|11",
        {"marked": 16, "unmarked": 40},
    ),
    "notched over yes and no": (
        "surveys",
        "Date|Ward|Notched|;||Yes|No;13/11/2025|Amer|14|31;14/11/2025|Amer|2|9",
        {"marked": 16, "unmarked": 40},
    ),
    "those with no notch out of a total": (
        "surveys",
        "Date|Ward|Dogs seen|Without notch;13/11/2025|Amer|45|31;14/11/2025|Amer|11|9",
        {"marked": 16, "unmarked": 40},
    ),
    "bites with only a date and a ward": ("health", "Date|Ward;03/09/2025|Amer;04/09/2025|Amer", {"bites": 2}),
    "bites by animal": ("health", "Month|Dog bite|Monkey bite|Total;Sep 2025|12|3|15;Oct 2025|9|4|13", {"bites": 21}),
    "a count with only a date": ("surveys", "Date|Dogs;03/09/2025|42;04/09/2025|23", {"unknown": 65}),
    "with and without a notch": (
        "counters",
        "Date|With ear notch|Without ear notch;03/09/2025|12|30",
        {"marked": 12, "unmarked": 30},
    ),
    "notched dogs by sex down the rows": (
        "surveys",
        "Date|Route|Sex|Notched|Not notched;03/09/2025|A|M|5|10;03/09/2025|A|F|7|20",
        {"marked": 12, "unmarked": 30},
    ),
    "bites with months across": (
        "health",
        "Dog bites 2025;Ward|Sep|Oct|Total;Amer|12|9|21;Sanganer|4|6|10;Total|16|15|31",
        {"bites": 31},
    ),
    "bites and rabies down": (
        "health",
        "Item|Sep 2025|Oct 2025;Dog bites|12|9;Human rabies|1|0",
        {"bites": 21, "human_rabies": 1},
    ),
    "bites with a running total": ("health", "Month|Bites|Okwamanje;Sep 2025|52|152;Oct 2025|39|191", {"bites": 91}),
    "a count with a percentage and subtotals": (
        "surveys",
        "Date|Ward|Route|Notched|Not notched|Total|% notched;10/11/2025|Amer|R1|14|31|45|31;||R2|11|26|37|30;"
        "|Isibalo||25|57|82|30;"
        "16/11/2025|Sanganer|R3|16|29|45|36;||R4|4|9|13|31;|Isibalo||20|38|58|34",
        {"marked": 45, "unmarked": 95},
    ),
    "survey days across": (
        "surveys",
        "Ward|10/11/2025||13/11/2025|;|Notched|Not notched|Notched|Not notched;Amer|14|31|11|26",
        {"marked": 25, "unmarked": 57},
    ),
    "categories down, days across": (
        "counters",
        "Type|10/11/2025|13/11/2025;Notched|14|11;Not notched|31|26;Total|45|37",
        {"marked": 25, "unmarked": 57},
    ),
    "a survey's dogs beside its cats": (
        "surveys",
        "Date|Dogs||Cats|;|Notched|Not notched|Notched|Not notched;13/11/2025|14|31|2|9",
        {"marked": 14, "unmarked": 31},
    ),
    "a survey sheet for each day": (
        "surveys",
        {
            "13-11-2025": "Route|Notched|Not notched;R1|14|31;R2|1|2;Total|15|33",
            "14-11-2025": "Route|Notched|Not notched;R1|11|26",
        },
        {"marked": 26, "unmarked": 59},
    ),
    "vaccinations with months across": (
        "vaccinations",
        "Dogs vaccinated;Village|Mar 2025|Apr 2025;Hill|40|12;Lake|25|",
        {"count": 77},
    ),
    "vaccinations beside cats": ("vaccinations", "Date|Village|Dogs|Cats|Total;13/03/2025|Hill|40|3|43", {"count": 40}),
    "transects with the village once": (
        "transects",
        "Date|Village|Marked|Unmarked;22/03/2025|Hill|9|4;||7|2;23/03/2025|Lake|5|5;||1|1;Total||22|12",
        {"marked": 22, "unmarked": 12},
    ),
    "households with a total": (
        "households",
        "cluster|household_id|people|dogs;A|1|3|1;|2|4|0;B|3|5|2;|4|2|0;Total||14|3",
        {"dogs": 3},
    ),
}
