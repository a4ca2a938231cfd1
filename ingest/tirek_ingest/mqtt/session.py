"""One connection of a subscriber. A message's id means something only on the connection that brought it."""

import logging
import time
from collections.abc import Sequence, Set
from dataclasses import dataclass
from typing import Any, NamedTuple

from paho.mqtt.client import Client, MQTTMessage
from paho.mqtt.reasoncodes import ReasonCode

from tirek_ident.errors import TirekError
from tirek_ingest.mqtt.broker import Broker
from tirek_ingest.mqtt.topics import family_filter, is_own_topic

MAX_BATCH_MESSAGES = 1000
MAX_BATCH_BYTES = 8_000_000
_MAX_BATCH_AGE_S = 0.2
# The broker sends no more once its window is full, so a pause this short already ends a batch.
_DRY_S = 0.002
_log = logging.getLogger(__name__)


@dataclass(frozen=True, slots=True)
class Message:
    topic: str
    payload: bytes


class Delivery(NamedTuple):
    message: Message
    message_id: int
    qos: int


class Session:
    """Runs in the caller's thread. Once `failure` is set, the connection is over for good."""

    def __init__(self, broker: Broker, client_id: str, filters: Sequence[str]) -> None:
        self.subscribed = False
        self.failure: str | None = None
        self._broker, self._filters = broker, filters
        # A set in order of arrival: NATS repeats every few seconds whatever is not yet acknowledged.
        self._inbox: dict[Delivery, None] = {}
        self._inbox_bytes = 0
        self._followed: set[str] = set()
        # The broker remembers the subscriptions of earlier connections, wanted or not.
        self._inherited: set[str] = set()
        self._requests: dict[int | None, str] = {}
        self._client = broker.client(client_id, persistent=True)
        self._client.manual_ack_set(True)
        self._client.on_connect = self._on_connect
        self._client.on_subscribe = self._on_subscribe
        self._client.on_message = self._on_message
        try:
            broker.connect(self._client)
        except TirekError as error:
            self._fail(str(error))

    def receive(self, wait_s: float) -> None:
        """Waits up to `wait_s` for traffic, then reads on until a batch is due."""
        if self._is_full():
            # Unread messages stay with the broker, which only needs to hear that we are alive.
            time.sleep(wait_s)
            self._check(self._client.loop_misc())
            return
        self._check(self._client.loop(wait_s))
        started = last_arrival = time.monotonic()
        while self._inbox and not self.failure and not self._is_full():
            count = len(self._inbox)
            self._check(self._client.loop_read())
            if len(self._inbox) == count:
                self._check(self._client.loop(_DRY_S))
            now = time.monotonic()
            if len(self._inbox) > count:
                last_arrival = now
            if now - last_arrival >= _DRY_S or now - started >= _MAX_BATCH_AGE_S:
                return

    def follow(self, topics: Set[str]) -> None:
        """Subscribes to these beside the first filters, and to no others outside Tirek's own topics."""
        if not self.subscribed:
            return
        for topic in topics - self._followed:
            self._requests[self._client.subscribe(topic, 1)[1]] = topic
        for topic in (self._followed | self._inherited) - topics:
            self._client.unsubscribe(topic)
        self._followed, self._inherited = set(topics), set()

    def take(self) -> list[Delivery]:
        deliveries, self._inbox, self._inbox_bytes = list(self._inbox), {}, 0
        return deliveries

    def has_messages(self) -> bool:
        return bool(self._inbox)

    def acknowledge(self, deliveries: Sequence[Delivery]) -> None:
        """Does nothing on a lost connection: the broker will deliver them again on the next."""
        for delivery in deliveries:
            if self.failure:
                return
            # A repeat that came in meanwhile must not be acknowledged too, as its id is now free for reuse.
            if delivery.qos and delivery in self._inbox:
                del self._inbox[delivery]
                self._inbox_bytes -= len(delivery.message.payload)
            self._check(self._client.ack(delivery.message_id, delivery.qos))

    def close(self) -> None:
        self._client.disconnect()
        if link := self._client.socket():
            link.close()

    def _is_full(self) -> bool:
        return len(self._inbox) >= MAX_BATCH_MESSAGES or self._inbox_bytes >= MAX_BATCH_BYTES

    def _check(self, error_code: int) -> None:
        if error_code:
            self._fail(f"Lost the connection to {self._broker}.")

    def _fail(self, reason: str) -> None:
        self.failure, self.subscribed = self.failure or reason, False

    def _on_connect(self, client: Client, _: Any, flags: Any, reason: ReasonCode, properties: Any) -> None:
        if reason.is_failure:
            self._fail(self._broker.refusal(reason))
        else:
            client.subscribe([(topic_filter, 1) for topic_filter in self._filters])

    def _on_subscribe(self, client: Client, _: Any, mid: int, granted: list[ReasonCode], __: Any) -> None:
        if topic := self._requests.pop(mid, None):
            if granted[0].is_failure:  # one building's mistake must not stop the others' data
                _log.warning("A subscription to %r was refused by %s.", topic, self._broker)
            return
        refused = [name for name, qos in zip(self._filters, granted, strict=False) if qos.value != 1]
        if refused:
            self._fail(f"A subscription to {', '.join(refused)} at QoS 1 was refused by {self._broker}.")
        else:
            self.subscribed = True

    def _on_message(self, client: Client, _: Any, received: MQTTMessage) -> None:
        try:
            topic = received.topic
        except UnicodeDecodeError as error:
            topic = error.object.decode(errors="backslashreplace")
        if not is_own_topic(topic) and self._followed.isdisjoint(causes := {topic, family_filter(topic)}):
            self._inherited |= causes.difference(self._filters)
        delivery = Delivery(Message(topic, bytes(received.payload)), received.mid, received.qos)
        if delivery not in self._inbox:
            self._inbox[delivery] = None
            self._inbox_bytes += len(received.payload)
