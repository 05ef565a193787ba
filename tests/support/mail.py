"""A real mail server for the tests."""

import email
import email.policy
import socket

from aiosmtpd.controller import Controller
from aiosmtpd.smtp import AuthResult


class Mailbox:
    """A real SMTP server on loopback, which can be stopped and started again on its port."""

    def __init__(self):
        self.messages = []
        self.logins = []
        self._controller = None
        with socket.create_server(("127.0.0.1", 0)) as probe:
            self.port = probe.getsockname()[1]
        self.settings = {
            "mail_host": "127.0.0.1",
            "mail_port": self.port,
            "mail_security": "insecure",
            "mail_sender": "pumps@plant.test",
        }

    def start(self):
        options = {"authenticator": self._log_in, "auth_require_tls": False, "ready_timeout": 60}
        self._controller = Controller(
            self, "127.0.0.1", self.port, server_hostname="mail.test", **options
        )
        self._controller.start()

    def stop(self):
        if self._controller:
            self._controller.stop()
        self._controller = None

    def _log_in(self, server, session, envelope, mechanism, login):
        self.logins.append((login.login.decode(), login.password.decode()))
        return AuthResult(success=True, auth_data=None)

    async def handle_DATA(self, server, session, envelope):  # noqa: N802
        self.messages.append(
            email.message_from_bytes(envelope.content, policy=email.policy.default)
        )
        return "250 OK"
