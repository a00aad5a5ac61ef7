"""The far ends of real lines: a pseudo-terminal, and sockets on loopback."""

import os
import socket
import time
import tty

import pynmea2

from seahold.drivers.settings import LineSettings

HERE = "127.0.0.1"


def until(condition, what, patience=30.0):
    deadline = time.monotonic() + patience
    while not (found := condition()):
        assert time.monotonic() < deadline, f"waited in vain for {what}"
        time.sleep(0.005)
    return found


def free_port(kind=socket.SOCK_DGRAM):
    with socket.socket(socket.AF_INET, kind) as probe:
        probe.bind((HERE, 0))
        return probe.getsockname()[1]


def said(sentence):
    return sentence.render(newline=True).encode()


def gga(utc="120000.00", lat="4807.038"):
    return said(pynmea2.GGA("GN", "GGA", (utc, lat, "N", "01131.000", "E", "1", "08", "0.9")))


class Serial:
    def __init__(self, folder):
        self.link = folder / "tty"
        self.settings = {"serial": str(self.link), "baud": 38400}

    def plug(self):
        self.near, self.far = os.openpty()
        tty.setraw(self.far)
        self.link.symlink_to(os.ttyname(self.far))

    def say(self, data):
        os.write(self.near, data)

    def unplug(self):
        self.link.unlink()
        os.close(self.near)
        os.close(self.far)


class Tcp:
    def __init__(self, _):
        self.port = free_port(socket.SOCK_STREAM)
        self.settings = {"tcp": f"localhost:{self.port}"}

    def plug(self):
        self.server, self.clients = socket.create_server((HERE, self.port)), []
        self.server.setblocking(False)

    def say(self, data):
        try:
            self.clients.append(self.server.accept()[0])
        except BlockingIOError:
            for client in self.clients[-1:]:
                client.sendall(data)

    def unplug(self):
        for end in (*self.clients, self.server):
            end.close()


class Udp:
    def __init__(self, _):
        self.settings = {"udp": free_port()}

    def plug(self):
        self.socket = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)

    def say(self, data):
        self.socket.sendto(data.strip(), (HERE, self.settings["udp"]))

    def unplug(self):
        self.socket.close()


def line_settings(wire, **more):
    return LineSettings(**wire.settings, **more)
