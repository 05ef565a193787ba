"""Mail goes to exactly the address given, as a real SMTP server on loopback sees it."""

import ssl
import subprocess

import pytest
from aiosmtpd.controller import Controller
from hypothesis import HealthCheck, assume, example, given, settings
from hypothesis import strategies as st
from sqlmodel import select

from assetapp.core.database.transactions import writing
from assetapp.core.errors import RefusedError
from assetapp.plant.accounts.addresses import smtp_address
from assetapp.plant.accounts.service import save_user, setup_token
from assetapp.plant.notices.apprise_urls import check_url
from assetapp.plant.notices.mail import send_mail
from assetapp.plant.notices.models import Destination, NamedFile, Notice, NoticeSettings
from assetapp.plant.notices.outbox import deliver, mail_file
from assetapp.plant.notices.sending import send
from assetapp.plant.notices.service import save_destination, save_settings
from tests.support.commands import cli
from tests.support.common import PASSWORD, STAMP, eventually, tool
from tests.support.mail import Mailbox
from tests.support.visitor import Visitor

MARY = "mary.o'neil@example.com"
JOSE = "josé@example.com"
# As typed, and as DNS spells it. The second spellings are those of the `idna` package.
DOMAINS = {
    "example.com": "example.com",
    "plant": "plant",
    "a-b.c.example": "a-b.c.example",
    "españa.example": "xn--espaa-rta.example",
    "bücher.example": "xn--bcher-kva.example",
    "例え.example": "xn--r8jz45g.example",
    "xn--strae-oqa.example": "xn--strae-oqa.example",
}
WORDS = st.text("abz09!#$%&'*+-/=?^_`{|}~", min_size=1, max_size=15)
LOCAL_PARTS = st.lists(WORDS, min_size=1, max_size=4).map(".".join)


class EnvelopeMailbox(Mailbox):
    """Keeps each envelope, which is what decides who gets a message."""

    def __init__(self):
        super().__init__()
        self.received = []

    async def handle_RCPT(self, server, session, envelope, address, options):  # noqa: N802
        if address.startswith("gone@"):
            return "550 No such user"
        envelope.rcpt_tos.append(address)
        return "250 OK"

    async def handle_DATA(self, server, session, envelope):  # noqa: N802
        answer = await super().handle_DATA(server, session, envelope)
        self.received.append(envelope)
        return answer

    @property
    def recipients(self):
        return [address for envelope in self.received for address in envelope.rcpt_tos]


@pytest.fixture
def mailbox():
    mailbox = EnvelopeMailbox()
    mailbox.start()
    yield mailbox
    mailbox.stop()


def queue_report(session, user):
    file = ("plan.pdf", b"%PDF-")
    mail_file(session, user.id, "/reports", lambda: ("Plan", "It is attached."), file, STAMP.at)


def store_unchecked(session, record, **values):
    """Save what an earlier version accepted."""
    with writing(session):
        session.add(record)
        record.sqlmodel_update(values)


@settings(max_examples=100, suppress_health_check=list(HealthCheck))
@given(to=LOCAL_PARTS, sender=LOCAL_PARTS, domain=st.sampled_from(list(DOMAINS)))
@example(to="mary.o'neil", sender="o'brien", domain="example.com")
@example(to="a+b%41&c=d/e?f#g", sender="'quoted'", domain="españa.example")
@example(to="x" * 64, sender="y" * 64, domain="xn--strae-oqa.example")
def test_every_legal_address_is_given_to_the_server_exactly(mailbox, to, sender, domain):
    assume("=?" not in to + sender)
    mailbox.received.clear()
    server = NoticeSettings(**mailbox.settings | {"mail_sender": f"{sender}@{domain}"})
    send_mail(server, f"{to}@{domain}", "Subject", "Body")
    [envelope] = mailbox.received
    assert envelope.rcpt_tos == [f"{to}@{DOMAINS[domain]}"]
    assert envelope.mail_from == f"{sender}@{DOMAINS[domain]}"
    assert f"To: {to}@{DOMAINS[domain]}" in envelope.content.decode().splitlines()


@pytest.mark.parametrize(
    "email",
    [
        JOSE,
        "mary",
        "@example.com",
        "mary@",
        "mary@a@example.com",
        "mary o'neil@example.com",
        "mary:neil@example.com",
        "mary(x)neil@example.com",
        "mary\\neil@example.com",
        '"mary"neil@example.com',
        "mary..neil@example.com",
        ".mary@example.com",
        "mary@example..com",
        "mary@example.com.",
        "mary@example.com/x",
        "mary@example.com\n",
        "mary@straße.example",
        "mary@exam\N{ZERO WIDTH SPACE}ple.com",
        "=?utf-8?q?neil?=@example.com",
        "x" * 65 + "@example.com",
    ],
)
def test_an_address_that_a_server_might_read_otherwise_is_refused(email):
    with pytest.raises(RefusedError):
        smtp_address(email)


def test_reports_tests_and_password_links_reach_an_address_with_an_apostrophe(
    app, session, users, sign_in, mailbox
):
    save_settings(session, mailbox.settings | {"address": "http://pumps.test"}, STAMP)
    mary = save_user(session, users["planner"], {"email": MARY}, STAMP)
    queue_report(session, mary)
    assert list(deliver(session, STAMP.at)) == []
    sign_in("admin").press("/notices/destinations/1/test")
    Visitor(app).submit("/forgot", email=MARY)
    assert eventually(lambda: len(mailbox.received) == 3)
    assert mailbox.recipients == [MARY] * 3


def test_an_address_that_cannot_be_mailed_is_refused_for_the_first_admin(app):
    setup = f"/setup/{setup_token(app.secret_key)}"
    assert "no accents" in Visitor(app).submit(setup, email=JOSE, password=PASSWORD).error_at(
        "email"
    )


def test_an_address_that_cannot_be_mailed_is_refused_wherever_else_it_is_entered(
    users, sign_in, mailbox
):
    admin = sign_in("admin")
    for path in ("/users/new", f"/users/{users['viewer'].id}"):
        assert "no accents" in admin.submit(path, email=JOSE, password=PASSWORD).error_at("email")
    page = admin.submit("/notices/settings", **mailbox.settings | {"mail_sender": JOSE})
    assert "no accents" in page.error_at("mail_sender")
    add = ["user", "add", JOSE, "--role", "viewer", "--password-stdin"]
    assert "no accents" in cli(*add, stdin=PASSWORD, status=1).stderr


def test_a_stored_address_that_cannot_be_mailed_still_signs_in_and_its_mail_fails(
    app, session, users, sign_in, mailbox, caplog
):
    save_settings(session, mailbox.settings | {"address": "http://pumps.test"}, STAMP)
    jose = users["planner"]
    store_unchecked(session, jose, email=JOSE)
    admin = sign_in("admin")
    assert Visitor(app).submit("/sign-in", email=JOSE, password=PASSWORD).path == "/"
    page = admin.submit(f"/users/{jose.id}", name="José")
    assert (page.path, page.text.count("Cannot be mailed")) == ("/users", 1)
    page = admin.submit("/notices/destinations/new", user_id=jose.id)
    assert "no accents" in page.error_at("user_id")

    queue_report(session, jose)
    [failure] = deliver(session, STAMP.at)
    assert "no accents" in failure
    assert "no accents" in admin.open("/notices").text
    Visitor(app).submit("/forgot", email=JOSE)
    assert eventually(lambda: "could not be mailed" in caplog.text)
    assert mailbox.recipients == []

    admin.submit(f"/users/{jose.id}", email="jose@example.com")
    session.rollback()
    assert list(deliver(session, session.exec(select(Notice)).one().send_at)) == []
    assert mailbox.recipients == ["jose@example.com"]


def apprise_mail_url(mailbox, addresses):
    return f"mailto://127.0.0.1:{mailbox.port}{addresses}from=pumps@plant.test"


@pytest.mark.parametrize(
    "addresses",
    [f"?to={MARY}&", f"/{MARY}?", "?to=mary.o%27neil%40example.com&", f"?cc={MARY}&", f"/{JOSE}?"],
)
def test_an_apprise_url_whose_address_would_be_misread_is_refused(session, mailbox, addresses):
    url = apprise_mail_url(mailbox, addresses)
    with pytest.raises(RefusedError, match="would misread"):
        save_destination(session, None, {"url": url}, STAMP)
    with pytest.raises(RefusedError, match="would misread"):  # as an earlier version stored it
        send(NoticeSettings(), Destination(url=url), "Subject", "Body")
    assert mailbox.recipients == []


def test_other_services_urls_are_checked_for_addresses_too():
    """The URLs are only read. Nothing is sent."""
    with pytest.raises(RefusedError, match="would misread"):
        check_url(f"mailgun://pumps@plant.test/key/{MARY}", "url")
    check_url("mailgun://pumps@plant.test/key/mary@example.com", "url")
    check_url("mastodon://token@chat.test/@mary@chat.test", "url")


def test_an_apprise_url_still_mails_ordinary_addresses(session, mailbox):
    url = apprise_mail_url(mailbox, "/Ana:ana@example.com?to=night+pumps@example.com&")
    send(NoticeSettings(), save_destination(session, None, {"url": url}, STAMP), "Subject", "Body")
    assert mailbox.recipients == ["ana@example.com", "night+pumps@example.com"]


@pytest.mark.parametrize(
    "subject", ["Vibration, P-1", "Presión " * 20 + "baja", "=?utf-8?q?x=0D=0ABcc:_a@b.test?="]
)
def test_the_subject_the_body_and_the_files_arrive_as_they_were(mailbox, subject):
    body = "Presión\n.\n" + "x" * 2000
    file = NamedFile("año.pdf", bytes(range(256)))
    send_mail(NoticeSettings(**mailbox.settings), MARY, subject, body, [file])
    [mail] = mailbox.messages
    [attached] = mail.iter_attachments()
    assert (mail["Subject"], mail["Bcc"]) == (subject, None)
    assert mail.get_body().get_content().splitlines() == body.splitlines()
    assert (attached.get_filename(), attached.get_content()) == file
    assert attached.get_content_type() == "application/pdf"
    assert mail["Date"]
    assert mail["Message-ID"]


def test_a_sender_that_was_stored_with_a_name_still_sends(mailbox):
    server = NoticeSettings(**mailbox.settings | {"mail_sender": "Pumps<o'brien@plant.test>"})
    send_mail(server, MARY, "Subject", "Body")
    assert mailbox.received[0].mail_from == "o'brien@plant.test"


def test_the_servers_refusal_is_given_in_its_own_words(mailbox):
    with pytest.raises(RefusedError, match="550 No such user"):
        send_mail(NoticeSettings(**mailbox.settings), "gone@example.com", "Subject", "Body")


def test_nothing_is_sent_in_the_clear_to_a_server_that_lacks_starttls(mailbox):
    login = {"mail_security": "starttls", "mail_user": "pumps", "mail_password": PASSWORD}
    with pytest.raises(RefusedError, match="STARTTLS"):
        send_mail(NoticeSettings(**mailbox.settings | login), MARY, "Subject", "Body")
    assert (mailbox.logins, mailbox.recipients) == ([], [])


@pytest.mark.parametrize(
    ("security", "option"), [("ssl", "ssl_context"), ("starttls", "tls_context")]
)
def test_encrypted_mail_goes_only_to_a_server_that_is_trusted(
    tmp_path, monkeypatch, security, option
):
    certificate = tmp_path / "server.pem"
    key = tmp_path / "server.key"
    request = "req -x509 -nodes -newkey ec -pkeyopt ec_paramgen_curve:P-256 -subj /CN=mail"
    names = ["-addext", "subjectAltName=IP:127.0.0.1", "-out", certificate, "-keyout", key]
    subprocess.run([tool("openssl"), *request.split(), *names], check=True, capture_output=True)
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(certificate, key)

    mailbox = EnvelopeMailbox()
    server = NoticeSettings(**mailbox.settings | {"mail_security": security})
    options = {option: context, "server_hostname": "mail.test", "ready_timeout": 60}
    controller = Controller(mailbox, "127.0.0.1", mailbox.port, **options)
    controller.start()
    try:
        with pytest.raises(RefusedError, match="CERTIFICATE_VERIFY_FAILED"):
            send_mail(server, "first@example.com", "Subject", "Body")
        monkeypatch.setenv("SSL_CERT_FILE", str(certificate))
        send_mail(server, "second@example.com", "Subject", "Body")
    finally:
        controller.stop()
    assert mailbox.recipients == ["second@example.com"]
