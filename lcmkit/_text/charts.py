"""What each font ROM shows: a row for each high digit of the byte, a column for each low one.

� stands for a cell that is blank or shows something with no name in Unicode, and a row of
nothing else is left out. The charts are those of equivalent ROMs: 0A is the HD44780's A00, 0B the
SED1278's 0B and 0T the SPLC780C's 02.
"""

UNNAMED = "�"

CHARTS = {
    "0A": {
        #      0123456789ABCDEF
        0x20: " !\"#$%&'()*+,-./",
        0x30: "0123456789:;<=>?",
        0x40: "@ABCDEFGHIJKLMNO",
        0x50: "PQRSTUVWXYZ[¥]^_",
        0x60: "`abcdefghijklmno",
        0x70: "pqrstuvwxyz{|}→←",
        0xA0: "�｡｢｣､･ｦｧｨｩｪｫｬｭｮｯ",
        0xB0: "ｰｱｲｳｴｵｶｷｸｹｺｻｼｽｾｿ",
        0xC0: "ﾀﾁﾂﾃﾄﾅﾆﾇﾈﾉﾊﾋﾌﾍﾎﾏ",
        0xD0: "ﾐﾑﾒﾓﾔﾕﾖﾗﾘﾙﾚﾛﾜﾝﾞﾟ",
        0xE0: "αäβεμσρ�√��ˣ¢£ñö",
        0xF0: "��θ∞ΩüΣπ��千万円÷�█",
    },
    "0B": {
        #      0123456789ABCDEF
        0x10: "±≡⎲⎳⎛⎝⎞⎠⎰⎱≈∫�∼²³",
        0x20: " !\"#$%&'()*+,-./",
        0x30: "0123456789:;<=>?",
        0x40: "@ABCDEFGHIJKLMNO",
        0x50: "PQRSTUVWXYZ[\\]^_",
        0x60: "`abcdefghijklmno",
        0x70: "pqrstuvwxyz{|}~∆",
        0x80: "ÇüéâäàåçêëèïîìÄÅ",
        0x90: "ÉæÆôöòûùÿÖÜñÑªº¿",
        0xA0: "áíóú¢£¥₧ƒ¡ÃãÕõØø",
        0xB0: "˙¨°ˋ´½¼×÷≤≥«»≠√‾",
        0xC0: "⌠⌡∞◸↵↑↓→←┌┐└┘·®©",
        0xD0: "™†§¶ΓΔΘΛΞΠΣΥΦΨΩα",
        0xE0: "βγδεζηθικλμνξπρσ",
        0xF0: "τυχψω▼▶◀�↤�⇥▯▬��",
    },
    "0T": {
        #      0123456789ABCDEF
        0x20: " !\"#$%&'()*+,-./",
        0x30: "0123456789:;<=>?",
        0x40: "@ABCDEFGHIJKLMNO",
        0x50: "PQRSTUVWXYZ[�]^_",
        0x60: "`abcdefghijklmno",
        0x70: "pqrstuvwxyz���↵�",
        0xA0: "БГЁЖЗИЙЛПУФЧШЪЫЭ",
        0xB0: "ЮЯбвгёжзийклмнпт",
        0xC0: "чшъыьэюя«»„”№¿ƒ£",
        0xD0: "�������ⅠⅡ↑↓⇤⇥��·",
        0xE0: "ДЦЩдфцщ´¨˜éçĳ🔔◌○",
        0xF0: "¼⅓½¾���������§¶█",
    },
    "A02": {
        #      0123456789ABCDEF
        0x10: "▶◀“”⏫⏬●↵↑↓→←≤≥▲▼",
        0x20: " !\"#$%&'()*+,-./",
        0x30: "0123456789:;<=>?",
        0x40: "@ABCDEFGHIJKLMNO",
        0x50: "PQRSTUVWXYZ[\\]^_",
        0x60: "`abcdefghijklmno",
        0x70: "pqrstuvwxyz{|}~⌂",
        0x80: "БДЖЗИЙЛПУЦЧШЩЪЫЭ",
        0x90: "α♪ΓπΣσ♬τ🔔ΘΩδ∞♥ε∩",
        0xA0: "‖¡¢£¤¥¦§ƒ©ª«ЮЯ®‘",
        0xB0: "°±²³₧µ¶·ω¹º»¼½¾¿",
        0xC0: "ÀÁÂÃÄÅÆÇÈÉÊËÌÍÎÏ",
        0xD0: "ÐÑÒÓÔÕÖ×ΦÙÚÛÜÝÞß",
        0xE0: "àáâãäåæçèéêëìíîï",
        0xF0: "ðñòóôõö÷øùúûüýþÿ",
    },
}
