"""Other systems' exports: those that read as they are, and those that need a mapping file."""

import re
import tomllib
from datetime import date

import pytest

import gpushop
from gpushop.shops.interface import breaks_of, fingerprint
from workbooks import JOINERY, START, save, table, warned

ODOO = {
    "Sheet1": table(
        "Reference,Product,Quantity To Produce,Scheduled Date,Deadline,Priority,State\n"
        "MO/1,Bench,5,2026-03-02 09:00:00,2026-03-04 16:00:00,0,Confirmed\n"
        "MO/2,Bench,1,,2026-03-04 16:00:00,1,Confirmed\n"
        "MO/3,Stool,1,,,0,Cancelled"
    ),
    "Sheet2": table(
        "Product,Operations/Sequence,Operations/Operation,Operations/Work Center,Operations/Manual Duration,BoM Lines\n"
        "Bench,100,Glue,Press,60,Top\n,100,Pack,Line,10,Leg\n,5,Cut,Line,8,Screw\n,,,,,Glue\nStool,,,,,Seat"
    ),
    "Sheet3": table(
        "Work Center,Working Hours,Time Efficiency,Capacity,Setup Time,Cleanup Time\n"
        "Line,Days,80,1,0,0\nPress,Days,100,2,10,5"
    ),
    "Sheet4": table(
        "Name,Working Time/Day of Week,Working Time/Day Period,Working Time/Work from,Working Time/Work to\n"
        "Days,Monday,Morning,7.5,12\n,Monday,Lunch,12,13\n,Monday,Afternoon,13,16.75"
    ),
}
ERPNEXT = {
    "Work Order": table(
        "ID,Item To Manufacture,Qty To Manufacture,BOM No,Status,Expected Delivery Date\n"
        "WO-1,Crate,100,BOM-2,Not Started,2026-03-04\nWO-2,Crate,20,BOM-1,Not Started,2026-03-04\n"
        "WO-3,Crate,5,BOM-1,Completed,"
    ),
    "BOM": table(
        "ID,Item,Quantity,Sequence ID (Operations),Operation (Operations),Workstation (Operations),"
        "Operation Time (Operations),Fixed Time (Operations),Batch Size (Operations)\n"
        "BOM-1,Crate,1,1,Cut,Saw,2,0,1\nBOM-2,Crate,10,1,Weld,Weld,30,0,1\n,,,1,Label,Desk,5,0,1\n,,,2,Bake,Oven,90,1,1"
    ),
}
OTHER = {
    "AFKO 0302": [
        {
            "AUFNR": "100231",
            "MATNR": "Rail-A",
            "GAMNG": 10,
            "GLTRP": date(2026, 3, 4),
            "STAT": "REL",
            "RANG": 1,
        },
        {
            "AUFNR": "100232",
            "MATNR": "Rail-A",
            "GAMNG": 20,
            "GLTRP": date(2026, 3, 5),
            "STAT": "REL",
            "RANG": 3,
        },
        {
            "AUFNR": "100230",
            "MATNR": "Rail-B",
            "GAMNG": 20,
            "GLTRP": date(2026, 3, 1),
            "STAT": "TECO",
            "RANG": 9,
        },
    ],
    "PLPO": table(
        "MATERIAL_K,VORNR,ARBPL,VGW1,VGW2,VGW3,X\nRail-A,10,Saw,5,0.1,2,7\nRail-A,10,Drill,0,0.05,0,8\nRail-B,10,Saw,5,1,2,9"
    ),
}
MAPPING = """
equal_steps = "in turn"
priorities = "lower first"
[Orders]
sheet = "AFKO *"
Order = "AUFNR"
Product = "MATNR"
Quantity = "GAMNG"
Due = "GLTRP"
Status = "STAT"
Priority = "RANG"
[Routings]
sheet = "PLPO"
Product = "MATERIAL_K"
Step = "VORNR"
"Work centre" = "ARBPL"
"Fixed minutes" = ["VGW1", "VGW3"]
"Hours per piece" = "VGW2"
ignore = ["X"]
[words.Status]
REL = "open"
TECO = "closed"
"""


def times(shop):
    return [[min(step.values()) for step in job] for job in shop.jobs]


@pytest.fixture
def mapping(tmp_path):
    def write(text=MAPPING):
        (tmp_path / "erp.toml").write_text(text)
        return tmp_path / "erp.toml"

    return write


def test_odoo_counts_cycles_runs_equal_numbers_in_turn_and_has_decimal_hours(read):
    plant = read(ODOO, "export.xlsx")
    assert times(plant.shop) == [[50, 15 + 3 * 60, 63], [10, 75, 13]]
    assert (plant.shop.weights.tolist(), plant.shop.release.tolist(), plant.warnings) == (
        [1, 4],
        [180, 0],
        (),
    )
    assert breaks_of(plant.shop).row(0)[:3, 0].tolist() == [0, 360, 645]


def test_odoos_technical_names_and_a_second_bill_of_one_product(read):
    book = {
        "a": table("name,product_id,product_qty,state\nMO/1,Bench,2,confirmed\nMO/2,Bench,2,cancel"),
        "b": table(
            "product_tmpl_id,operation_ids/workcenter_id,operation_ids/time_cycle_manual\nBench,X,5\n,Y,6\nBench,X,7"
        ),
    }
    plant = read(book)
    assert (times(plant.shop), warned(plant, "a second routing")) == ([[10, 12, 14]], ["MO/1"])


def test_erpnext_counts_times_for_the_quantity_of_the_orders_own_bom(read):
    plant = read(ERPNEXT)
    assert times(plant.shop) == [[300, 50, 90], [40]]
    assert [each.statement for each in plant.warnings] == [
        "Shifts: there are no shifts, so all machines work day and night."
    ]
    batches = ERPNEXT | {"BOM": [row | {"Batch Size (Operations)": 5} for row in ERPNEXT["BOM"]]}
    assert warned(read(batches), "Batch Size") == ["WO-1", "WO-2"]


def test_erpnexts_workstations_bring_their_counts_and_hours(read):
    titles = "Workstation Name,Job Capacity,Start Time (Working Hours),End Time (Working Hours)\n"
    rows = "Saw,2,08:00:00,12:00:00\n,,13:00:00,17:00:00\nWeld,1,,\nDesk,1,,\nOven,1,,"
    plant = read(ERPNEXT | {"Workstation": table(titles + rows)})
    assert plant.shop.machine_names[:3] == ("Saw #1", "Saw #2", "Weld")
    assert breaks_of(plant.shop).row(1)[:2].tolist() == [[0, 120], [360, 420]]
    assert warned(plant, "all seven days") and warned(plant, "day and night") == ["WO-1"]


def test_a_mapping_says_what_sheets_columns_units_and_words_are(read, mapping):
    plant = read(OTHER, "export.xlsx", mapping=mapping())
    assert (times(plant.shop), plant.shop.weights.tolist(), plant.closed) == (
        [[67, 30], [127, 60]],
        [3, 1],
        ("100230",),
    )
    assert [each.places for each in plant.warnings] == [("Shifts",)]
    renamed = {"Export 1": OTHER["AFKO 0302"], "Export 2": OTHER["PLPO"]}
    assert fingerprint(read(renamed, mapping=mapping()).shop) == fingerprint(plant.shop)


def test_one_table_may_hold_the_orders_and_their_steps(tmp_path, mapping):
    path = tmp_path / "export.csv"
    path.write_text("WO;Amount;Op;Res;Run (h);Client\nA;2;1;X;1;Ltd\nA;2;2;Y;0,5;Ltd\nB;1;1;X;2;Co\n")
    text = '[Orders]\nOrder = "WO"\nQuantity = "Amount"\n[Routings]\nOrder = "WO"\nMachine = "Res"\n'
    text += '"Minutes per piece" = "Run (h)"'
    assert times(gpushop.read(path, start=START, mapping=mapping(text))) == [[120, 60], [120]]


@pytest.mark.parametrize(
    "old, new, words",
    [
        ('"GAMNG"', '"MENGE"', "there is no column 'MENGE'"),
        (
            '"PLPO"\nProduct = "MATERIAL_K"',
            '"PLAS"\nProduct = "M"',
            "erp.toml, [Routings]: there is no sheet 'PLAS'",
        ),
        ("Quantity =", "Quantiy =", "[Orders] has no column 'Quantiy'"),
        ("[Orders]", "[Order]", "Did you mean 'Orders'?"),
        ('"in turn"', '"parallel"', 'equal_steps must be "alternatives" or "in turn"'),
        ('"Work centre" =', "Work centre =", "line 16"),
        ('"GAMNG"', "3", "[Orders] Quantity must be a text"),
        ('"GAMNG"', '["GAMNG", "RANG"]', "only times add up"),
        ("[words.Status]", "[words.State]", "Did you mean 'Status'?"),
        ("equal_steps", "format_version = 9\nequal_steps", "Upgrade gpushop"),
    ],
)
def test_a_mistake_in_the_mapping_or_a_changed_export_is_named(read, mapping, old, new, words):
    with pytest.raises(gpushop.InputError, match=re.escape(words)):
        read(OTHER, mapping=mapping(MAPPING.replace(old, new)))


def test_a_refusal_leads_to_a_draft_whose_guesses_need_confirming(command, tmp_path):
    export, draft = save(OTHER, tmp_path / "export.xlsx"), tmp_path / "erp.toml"
    assert "--draft-mapping" in command("plan", export)[2]
    assert command("plan", export, "--draft-mapping", draft)[0] == 0
    assert command("plan", export, "--draft-mapping", draft)[0] == 2
    text = draft.read_text()
    assert tomllib.loads(text)["Orders"] == {"sheet": "AFKO 0302"} and '"ARBPL": Saw | Drill' in text
    assert "Name it in" in command("plan", export, "--mapping", draft)[2]

    text = re.sub(r"(?m)^# (.*A guess)", r"\1", text).replace(
        '# "Work centre" = ""', '"Work centre" = "ARBPL"', 1
    )
    draft.write_text(text.replace('# "Minutes per piece" = ""', '"Hours per piece" = "VGW2"'))
    status, out, _ = command("show", export, "--mapping", draft, "--start", START.isoformat())
    assert status == 0 and "100231: 1 x Rail-A; due by the end of Wed 2026-03-04" in out
    assert "'GAMNG' was not understood" in out


@pytest.mark.parametrize("book", [ODOO, ERPNEXT, None], ids=["Odoo", "ERPNext", "joinery"])
def test_the_draft_for_a_workbook_that_is_understood_reads_it_the_same(command, tmp_path, book):
    path = save(book, tmp_path / "export") if book else JOINERY
    assert command("plan", path, "--draft-mapping", tmp_path / "erp.toml")[0] == 0
    plain, mapped = (gpushop.read(path, start=START, mapping=file) for file in (None, tmp_path / "erp.toml"))
    assert fingerprint(plain) == fingerprint(mapped)


def test_show_lists_each_orders_steps_and_times(command):
    out = command("show", JOINERY, "--start", START.isoformat())[1]
    for line in (
        "  A-106: 80 x Leg; due by the end of Mon 2026-03-09; priority 1",
        "    30: Booth 1 90 min or Booth 2 90 min; family black; with Sprayer; then a wait of 240 min",
        "    20: Sander 45 min; under way, 15 pieces left",
        "  CNC saw: 80 h a week; in Sawing; at 200%; down for 20.0 h of its shifts",
        "There are no warnings.",
    ):
        assert line in out.splitlines()
    assert "A-106" not in command("show", JOINERY, "--start", START.isoformat(), "--jobs", 5)[1]
