from webapp.vietnamese.codes import grouped, is_code, new_code, read_code

CODE = "5724"


def test_a_new_code_is_valid_and_survives_a_spreadsheet():
    for code in (new_code(10) for _ in range(200)):
        assert is_code(code, 10)
        assert str(int(code)) == code


def test_any_one_wrong_digit_is_caught():
    typed = {f"{CODE[:at]}{digit}{CODE[at + 1 :]}" for at in range(4) for digit in range(10)}
    assert {code for code in typed if is_code(code, 4)} == {CODE}


def test_any_swap_of_neighbours_is_caught():
    assert not any(is_code(code, 4) for code in ("7524", "5274", "5742"))


def test_only_plain_digits_of_the_right_length_are_a_code():
    assert not any(is_code(text, 4) for text in ("", "05724", "57a4", "５７２４"))


def test_a_code_is_shown_in_groups_and_read_however_it_is_grouped():
    assert grouped("1234567890") == "1234 5678 90"
    assert read_code(" 1234-5678.90\n") == "1234567890"
