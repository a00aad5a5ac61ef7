"""Copies of a recording, made by the `mcap` library's own writer."""

import math
import struct

from mcap.reader import make_reader
from mcap.writer import Writer


def rewrite(source, target, keep=lambda name: True, until=math.inf, edit=None, late=(), **options):
    """`keep` takes a topic's name, and may give a new one. `edit` changes or drops the label.

    The topics in `late` are stamped a quarter of a second later.
    """
    with source.open("rb") as old, target.open("wb") as new:
        reader, writer, channels = make_reader(old), Writer(new, **options), {}
        writer.start("ros2")
        for record in reader.iter_metadata():
            if values := edit(record.metadata) if edit else record.metadata:
                writer.add_metadata(record.name, values)
        summary = reader.get_summary()
        for number, channel in summary.channels.items():
            if name := keep(channel.topic):
                schema = summary.schemas[channel.schema_id]
                kind = writer.register_schema(schema.name, schema.encoding, schema.data)
                name = channel.topic if name is True else name
                channels[number] = writer.register_channel(name, "cdr", kind)
        topics = [summary.channels[number].topic for number in channels]
        for _, channel, message in reader.iter_messages(topics):
            if message.log_time > until * 1e9:
                break
            t, data = message.log_time, message.data
            if channel.topic in late:
                t += 250_000_000
                data = data[:4] + struct.pack("<iI", *divmod(t, 10**9)) + data[12:]
            writer.add_message(channels[channel.id], t, data, 0)
        writer.finish()
    return target
