import re

from playwright.sync_api import expect

from tests import servers
from tests.browser.actions import answer, chart, download, settle, start_class
from tests.loopback import free_port

TRUTH = "734219"


def click(page, *names):
    for name in names:
        page.get_by_role("button", name=name).click()


def send(page, name, *counts):
    settle(page)
    page.get_by_label("Your nickname").fill(name)
    for label, count in zip(("(t)", "(n)", "(k)"), counts, strict=False):
        page.get_by_role("textbox", name=label).fill(str(count))
    click(page, "Send")
    expect(answer(page)).to_contain_text("Your entry is on the board")


def test_a_teacher_and_three_students_go_from_start_to_reveal(site, visit):
    board = visit(f"{site}/classroom")
    private, public = start_class(board)
    key = private[7:]
    assert board.get_by_alt_text("A QR code").bounding_box()["width"] >= 600
    board.reload()
    expect(board.get_by_role("button", name="Reveal")).to_be_visible()
    assert key not in board.url + board.content()

    names, students = ["Otters", "<b>Newts</b> **2**", "=Eels"], []
    for name in names:
        students.append(student := visit(public, width=390))
        click(student, "Tag 50 fish", "Let them mix", "Cast the net")
        expect(student.get_by_role("textbox", name="(t)")).to_have_value("50")
        send(student, name)
        expect(chart(board, "stack")).to_contain_text(name)

    students[0].reload()
    expect(students[0].get_by_label("Your nickname")).to_have_value("Otters")
    expect(answer(students[0])).to_be_visible()
    send(students[0], "Otters", 50, 50, 50)
    expect(answer(students[0])).to_contain_text("About 50 fish")
    expect(answer(board)).to_contain_text("3 entries")

    click(board, "Reveal")
    expect(answer(board)).to_contain_text(
        re.compile(r"There were \d+ fish.*[012] of 3 intervals caught", re.DOTALL)
    )
    truth = re.search(r"There were \d+ fish", answer(board).inner_text())[0]
    expect(students[0].get_by_text(truth)).to_contain_text("The interval missed")
    board.get_by_text("More controls").click()
    assert b"1,'=Eels,50,50," in download(board, "Download the results")


def test_entries_outlive_a_killed_server_and_the_truth_waits_for_the_reveal(
    command, tmp_path, visit
):
    port, received = free_port(), []
    with servers.serving(command, "--port", cwd=tmp_path, port=port) as site:
        board = visit(f"{site}/classroom")
        board.get_by_text("A real jar").click()
        board.get_by_role("textbox", name="The true count").fill(TRUTH)
        board.keyboard.press("Enter")
        private, public = start_class(board)
        student = visit("about:blank")
        student.on(
            "websocket",
            lambda socket: socket.on("framereceived", lambda frame: received.append(frame)),
        )
        student.goto(public)
        send(student, "Otters", 20, 30, 7)
        send(visit(public), "Newts", 20, 30, 6)

    def leaked():
        return any(
            spelling.encode() in frame
            for frame in received
            for spelling in (TRUTH, f"{int(TRUTH):,}")
        )

    assert not leaked()
    with servers.serving(command, "--port", cwd=tmp_path, port=port):
        board = visit(f"{public}&key={private[7:]}")
        expect(answer(board)).to_contain_text("2 entries")
        assert "key" not in board.url
        click(board, "Reveal")
        expect(student.get_by_text("There were")).to_contain_text("734,219")
        expect(answer(student)).to_contain_text("About 85 beans")
    assert leaked()
