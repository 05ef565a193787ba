"""One connection to a broker, driven by its caller's thread.

A packet id means nothing on a later connection. So each connection has a paho client of its own,
and acknowledges only what it received itself.
"""

import socket
import ssl
import sys
import time
from collections.abc import Callable, Set
from datetime import datetime
from typing import Any

from paho.mqtt.client import Client, MQTTMessage
from paho.mqtt.enums import CallbackAPIVersion, LogLevel, MQTTErrorCode
from paho.mqtt.reasoncodes import ReasonCode

from assetapp.core.language.i18n import _
from assetapp.core.values.times import CLOCK_SLACK, from_ms, to_ms, utc_now
from assetapp.gateways.sensors.broker import Broker
from assetapp.gateways.sensors.messages import Message
from assetapp.gateways.sensors.pace import Pace

_KEEPALIVE_S = 60
_ANSWER_TIMEOUT_S = 15


class BrokerError(Exception):
    """The broker cannot be reached, or has gone."""


class SetupError(BrokerError):
    """The broker is there, but a password, certificate or setting is wrong."""


class Connection:
    """A connection to a broker.

    `batch` is what has arrived since the last acknowledgement, and `pace` says when to commit it.
    """

    def __init__(self, broker: Broker, client_id: str) -> None:
        self.batch: list[Message] = []
        self.pace = Pace()
        self._address = broker.address
        self._connect_result: ReasonCode | None = None  # the broker's answer to connecting
        self._answers: dict[int, list[ReasonCode]] = {}  # by the request's packet id
        self._socket_error: BaseException | None = None
        self._last_arrival_ms = 0
        # MQTT 3.1.1, which the small brokers inside gateways speak too.
        client = Client(
            CallbackAPIVersion.VERSION2,
            client_id,
            clean_session=False,
            manual_ack=True,
            reconnect_on_failure=False,
        )
        client.username_pw_set(broker.username, broker.password)
        if broker.tls:
            client.tls_set_context(broker.tls)
        client.on_socket_open = _send_without_delay
        client.on_connect = self._on_connect
        client.on_message = self._on_message
        client.on_subscribe = self._on_answer
        client.on_unsubscribe = self._on_answer
        client.on_log = self._on_log
        client.on_socket_close = self._on_socket_close
        self._client = client

    def open(self) -> None:
        """Connect, and wait for the broker to accept. Raises `BrokerError`."""
        try:
            self._client.connect(self._address.host, self._address.port, _KEEPALIVE_S)
        except OSError as error:
            self._socket_error = error
            message = _("The broker cannot be reached: %(error)s.", error=error.strerror or error)
            raise self._setup_error() or BrokerError(message) from None
        self._receive_until(self._client.is_connected)

    def subscribe(self, topic: str) -> int | None:
        """Subscribe. Returns the QoS that the broker grants, or None if it refuses."""
        _status, packet_id = self._client.subscribe(topic, qos=1)
        [answer] = self._answer_to(packet_id)
        return None if answer.is_failure else int(answer.value)

    def unsubscribe(self, topics: Set[str]) -> None:
        for topic in topics:
            _status, packet_id = self._client.unsubscribe(topic)
            self._answer_to(packet_id)

    def receive(self, timeout_s: float) -> None:
        """Wait for one packet, and keep the connection alive."""
        if self._client.loop(max(timeout_s, 0.0)) != MQTTErrorCode.MQTT_ERR_SUCCESS:
            raise self._setup_error() or BrokerError(self._why_closed())

    def acknowledge(self) -> None:
        """Acknowledge the batch and empty it. If the connection has gone, the broker resends it."""
        for message in self.batch:
            if message.packet_id:
                self._client.ack(message.packet_id, qos=1)
        self.batch = []
        self.pace.committed(time.monotonic())

    def close(self) -> None:
        self._client.disconnect()
        # paho closes its sockets only when it is collected, which callbacks into us would put off.
        del self._client

    def _receive_until(self, is_done: Callable[[], bool]) -> None:
        deadline_s = time.monotonic() + _ANSWER_TIMEOUT_S
        while not is_done():
            left_s = deadline_s - time.monotonic()
            if left_s < 0:
                raise BrokerError(_("The broker does not answer."))
            self.receive(left_s)

    def _answer_to(self, packet_id: int | None) -> list[ReasonCode]:
        if packet_id is None:
            raise BrokerError(self._why_closed())
        self._receive_until(lambda: packet_id in self._answers)
        return self._answers.pop(packet_id)

    def _setup_error(self) -> SetupError | None:
        """The failure as a `SetupError`, if a wrong setting explains it."""
        error = self._socket_error
        result = self._connect_result
        if isinstance(error, ssl.SSLCertVerificationError):
            text = _("The broker's certificate is not trusted: %(why)s", why=error.verify_message)
        elif type(error) is ssl.SSLError and result is None:
            # A subclass of that error would only mean that the line was closed.
            text = _(
                "TLS failed (%(why)s). Check the port and the client certificate.", why=error.reason
            )
        elif result in ("Bad user name or password", "Not authorized"):
            text = _("The broker refused the user name or the password.")
        elif result is not None and result not in ("Success", "Server unavailable"):
            text = _("The broker refused the connection: %(why)s.", why=result)
        else:
            return None
        return SetupError(text)

    def _why_closed(self) -> str:
        if self._connect_result is None:
            return _(
                "The broker hung up without an answer. Check the port, whether it needs mqtts://, "
                "and whether it needs a client certificate."
            )
        return _("The connection was lost. If this keeps on, another client may have the same id.")

    def _arrival_time(self) -> datetime:
        """The time now, but never the same twice: it is the key of a reading that has no time."""
        now_ms = to_ms(utc_now())
        slack_ms = CLOCK_SLACK.total_seconds() * 1000
        ahead_ms = self._last_arrival_ms - now_ms
        if 0 <= ahead_ms < slack_ms:  # Any further ahead, and the clock has been put back.
            self._last_arrival_ms += 1
        else:
            self._last_arrival_ms = now_ms
        return from_ms(self._last_arrival_ms)

    def _on_connect(
        self, client: Client, userdata: Any, flags: Any, code: ReasonCode, properties: Any
    ) -> None:
        self._connect_result = code

    def _on_answer(
        self,
        client: Client,
        userdata: Any,
        packet_id: int,
        codes: list[ReasonCode],
        properties: Any,
    ) -> None:
        self._answers[packet_id] = codes

    def _on_message(self, client: Client, userdata: Any, packet: MQTTMessage) -> None:
        try:
            topic = packet.topic
        except UnicodeDecodeError:  # A broker should have refused it.
            topic = "\ufffd"
        message = Message(
            topic=topic,
            payload=bytes(packet.payload),
            received_at=self._arrival_time(),
            packet_id=packet.mid,
            resent=bool(packet.dup),
            retained=bool(packet.retain),
        )
        self.batch.append(message)
        self.pace.arrived(message, time.monotonic())

    # TLS 1.3 refuses a client after the handshake, and paho does not pass the reason on. It logs
    # it while handling the error or, if its own write failed first, leaves it unread.

    def _on_log(self, client: Client, userdata: Any, level: int, text: str) -> None:
        if level == LogLevel.MQTT_LOG_ERR:
            self._socket_error = self._socket_error or sys.exception()

    def _on_socket_close(self, client: Client, userdata: Any, sock: Any) -> None:
        try:
            sock.recv(1)
        except OSError as error:
            if type(error) is ssl.SSLError:
                self._socket_error = error


def _send_without_delay(client: Client, userdata: Any, sock: Any) -> None:
    """Send at once. TCP would hold back tiny acknowledgements while the broker waits for them."""
    sock.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
