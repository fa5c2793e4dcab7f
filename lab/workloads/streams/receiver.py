"""A DStream that goes through the lines which a receiver reads from a socket on loopback."""

import socket
import threading
import time
from contextlib import suppress

from common import start
from pyspark.streaming import StreamingContext
from stream import OPTIONS

server = socket.create_server(("127.0.0.1", 0))


def keep_sending() -> None:
    connection, _ = server.accept()
    with suppress(OSError):
        while True:
            connection.sendall(b"click\n" * 100)
            time.sleep(0.5)


threading.Thread(target=keep_sending, daemon=True).start()
context = StreamingContext(start("dstream-lines").sparkContext, int(OPTIONS["trigger"]))
context.socketTextStream(*server.getsockname()).foreachRDD(lambda rdd: rdd.foreach(len))
context.start()
context.awaitTerminationOrTimeout(int(OPTIONS["seconds"]))
context.stop(stopSparkContext=True, stopGraceFully=False)
