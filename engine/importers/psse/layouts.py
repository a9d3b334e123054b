"""The sections of a RAW file in each version, with their fields and defaults, and their topics."""

HEADER = "IC SBASE=100 REV XFRRAT NXFRAT BASFRQ"
SECOND_WINDING = "WINDV= NOMV"
_OWNERS = "O1=1 F1=1 O2 F2=1 O3 F3=1 O4 F4=1"

IDLE = {
    "voltages and reactive power": r"Q[LGTB]|[IY]Q|DGENQ|B[LIJ]?|V[MS]|[NE]V(HI|LO)|[IN]REG|RMPCT"
    r"|Z[RX]|[RX]T|GTAP|WPF|CM|MAG2|CONT|NOD|[RV]M[AI]|NTP|C[RX]|CNXA|VMSTAR|BASKV"
    r"|XFRRAT|NXFRAT|switched shunts",
    "resistance and losses": r"R|R\d-\d|G[IJ]|MAG1|RDC|(A|B|MIN)LOSS",
    "converter controls": r"VSCHD|VCMOD|RCOMP|DELTI|METER|DCVMIN|CCC\w+|NB|ANM[XN]|[RX]C|EBAS|TR"
    r"|TAP|TM[XN]|STP|I[CFT]|IDC|ND|XCAP|MODE|ACSET|PWF|M(AX|IN)Q|REMOT",
    "a solved state": "VA|ANSTAR|ISW|PTOL|solver options",
    "labels and owners": r"NAME|ARNAME|ID|CKT|AREA|ZONE|OWNER|[OF][1-4]|N?METR?|LEN|VECGRP|SCALE"
    r"|LOADTYPE|NSTAT|STYPE|zones|owners|multi-section lines",
}
MISSED = {
    "further ratings": r"RATE\d+|IMAX",
    "scheduled interchange": "PDES|inter-area transfers",
    "impedance correction": "TAB|ZCOD|correction tables",
    "interruptible load": "INTRPT",
    "base-load flags": "BASLOD",
}


def sections(version: int) -> dict[str, tuple[str, ...]]:
    """Each section in order, with the fields on each line of an item; none if it is not read."""

    def since(first: int, fields: str) -> str:
        return fields if version >= first else ""

    def only(one: int, fields: str) -> str:
        return fields if version == one else ""

    rates = " ".join(f"RATE{n + 1}" for n in range(12 if version >= 34 else 3))
    bus = only(30, "GL BL AREA=1 ZONE=1 VM=1 VA OWNER=1") or (
        "AREA=1 ZONE=1 OWNER=1 VM=1 VA NVHI=1.1 NVLO=0.9 EVHI=1.1 EVLO=0.9"
    )
    winding = (
        f"WINDV= NOMV ANG {rates} COD CONT {since(35, 'NOD')} RMA=1.1 RMI=0.9 VMA=1.1 VMI=0.9 "
        f"NTP=33 TAB CR CX CNXA {only(34, 'NOD')}"
    )
    converter = (
        f"IP= NB ANMX ANMN RC XC EBAS TR=1 TAP=1 TMX=1.5 TMN=0.51 STP=0.00625 IC {since(35, 'ND')} "
        f"IF IT IDC=1 XCAP {only(34, 'ND')}"
    )
    vsc = (
        "IBUS= TYPE= MODE=1 DCSET ACSET=1 ALOSS BLOSS MINLOSS SMAX IMAX PWF=1 MAXQ=9999 "
        f"MINQ=-9999 REMOT {since(35, 'NREG')} RMPCT=100 {only(34, 'NREG')}"
    )
    every: dict[str, tuple[str, ...]] = {
        "bus": (f"I= NAME= BASKV IDE=1 {bus}",),
        "load": (
            (
                "I= ID=1 STATUS=1 AREA=1 ZONE=1 PL QL IP IQ YP YQ OWNER=1 SCALE=1 INTRPT "
                "DGENP DGENQ DGENM LOADTYPE="
            ),
        ),
        since(31, "fixed shunt"): ("I= ID=1 STATUS=1 GL BL",),
        "generator": (
            f"I= ID=1 PG QG QT=9999 QB=-9999 VS=1 IREG {since(35, 'NREG')} MBASE= ZR ZX=1 RT XT "
            f"GTAP=1 STAT=1 RMPCT=100 PT=9999 PB=-9999 {since(35, 'BASLOD')} {_OWNERS} WMOD WPF=1 "
            + only(34, "NREG"),
        ),
        "branch": (
            (
                f"I= J= CKT=1 R X= B {since(34, 'NAME=')} {rates} GI BI GJ BJ STAT=1 "
                f"{since(31, 'MET=1')} LEN {_OWNERS}"
            ),
        ),
        since(34, "switching device"): (f"I= J= CKT=1 X {rates} STAT=1 NSTAT=1 MET=1 STYPE NAME=",),
        "transformer": (
            f"I= J= K CKT=1 CW=1 CZ=1 CM=1 MAG1 MAG2 NMETR=2 NAME= STAT=1 {_OWNERS} VECGRP= ZCOD",
            "R1-2 X1-2= SBASE1-2= R2-3 X2-3= SBASE2-3= R3-1 X3-1= SBASE3-1= VMSTAR=1 ANSTAR",
            *[winding] * 3,
        ),
        "area": ("I= ISW PDES PTOL=10 ARNAME=",),
        "DC line": (
            "NAME= MDC RDC SETVL= VSCHD VCMOD RCOMP DELTI METER=I DCVMIN CCCITMX=20 CCCACC=1",
            *[converter] * 2,
        ),
        "VSC line": (f"NAME= MDC=1 RDC {_OWNERS}", vsc, vsc),
    }
    unread = [
        only(30, "switched shunts"),
        "correction tables",
        "multi-terminal DC lines",
        "multi-section lines",
        "zones",
        "inter-area transfers",
        "owners",
        "FACTS devices",
        since(31, "switched shunts"),
        since(32, "GNE devices"),
        since(33, "induction machines"),
    ]
    every |= dict.fromkeys(unread, ())
    return {section: lines for section, lines in every.items() if section}
