"""The nonlinear cart-pole of cart-pole.json, as an external plant. It needs only Python's standard library.

    python3 examples/cart_pole.py
    gainc rig examples/cart-pole.json --plant 127.0.0.1:47000

With --sensors it sends only a noisy position and angle, as the problem of cart-pole-sensors.json expects.

docs/rig.md says how to connect it, and docs/wire-protocol.md gives its rules and the packets.
"""
import argparse
import contextlib
import hmac
import math
import pathlib
import random
import secrets
import socket
import struct
import time

CART_MASS, ROD_MASS, HALF_LENGTH, FRICTION, GRAVITY = 1.0, 0.2, 0.5, 0.1, 9.81
PERIOD, SUBSTEPS = 0.04, 8
POSITION_NOISE, ANGLE_NOISE = 0.0025, 0.0075  # standard deviations in m and rad
MAGIC, VERSION, STATE, OUTPUT, HELLO, RUNNING, TAG_BYTES = 0xC7, 1, 4, 5, 6, 1, 16
HEADER = struct.Struct("<BBBBIq")  # magic, version, kind, path, table, run
OUTPUT_BODY = struct.Struct("<qqqiBBBBf")  # sample, boot, plant, lateness, state, fault, arrived, flags, force


def rates(x, force):
    _, velocity, angle, spin = x
    mass, moment = CART_MASS + ROD_MASS, ROD_MASS * HALF_LENGTH
    inertia, coupling = 4 / 3 * moment * HALF_LENGTH, moment * math.cos(angle)
    push = force - FRICTION * velocity + moment * math.sin(angle) * spin**2
    torque = moment * GRAVITY * math.sin(angle)
    determinant = mass * inertia - coupling**2
    return [velocity, (inertia * push - coupling * torque) / determinant, spin, (mass * torque - coupling * push) / determinant]


def step(x, force):
    """One sample under a constant force, by the midpoint rule."""
    h = PERIOD / SUBSTEPS
    for _ in range(SUBSTEPS):
        middle = [value + h / 2 * rate for value, rate in zip(x, rates(x, force))]
        x = [value + h * rate for value, rate in zip(x, rates(middle, force))]
    return x


def sense(x):
    return [random.gauss(x[0], POSITION_NOISE), random.gauss(x[2], ANGLE_NOISE)]


def address(text):
    host, port = text.split(":")
    return host, int(port)


def read_key(path):
    """Waits for the file, which the rig makes if it is not there."""
    while not path.is_file() or not path.read_text().strip():
        time.sleep(0.1)
    return bytes.fromhex(path.read_text().strip())


def serve(link, key, x, measure, controller):
    """Runs until the outputs have stopped for 10 s. Returns the largest angle."""

    def tag(packet):
        return hmac.digest(key, packet, "sha256")[:TAG_BYTES]

    def send(kind, table, run, body, to):
        packet = HEADER.pack(MAGIC, VERSION, kind, 0, table, run) + body
        link.sendto(packet + tag(packet), to)

    own_id, boots, last_sample, released, largest = secrets.randbits(62) | 1, [], -1, False, abs(x[2])
    while True:
        try:
            datagram, sender = link.recvfrom(2048)
        except ConnectionResetError:  # Windows reports an earlier send to a closed port here
            continue
        except socket.timeout:
            return largest
        packet = datagram[:-TAG_BYTES]
        if len(packet) != HEADER.size + OUTPUT_BODY.size or not hmac.compare_digest(tag(packet), datagram[-TAG_BYTES:]):
            continue
        _, version, kind, _, table, run = HEADER.unpack_from(packet)
        sample, boot, plant_id, _, state, _, _, _, force = OUTPUT_BODY.unpack_from(packet, HEADER.size)
        if (version, kind) != (VERSION, OUTPUT) or boot in boots[:-1]:
            continue
        if plant_id != own_id:  # only an output that names this plant can be fresh
            send(HELLO, table, 0, struct.pack("<qqq", sample, boot, own_id), sender)
            continue
        if boot not in boots:
            boots.append(boot)
            last_sample = sample - 1
        if sample <= last_sample:
            continue
        for _ in range(sample - last_sample if released else 0):
            x = step(x, force)
        last_sample, released, largest = sample, released or state == RUNNING, max(largest, abs(x[2]))
        if released:
            link.settimeout(10)
            y = measure(x)
            send(STATE, table, run, struct.pack(f"<q{len(y)}f", sample + 1, *y), controller or sender)


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--listen", type=address, default="127.0.0.1:47000", help="IP:PORT for the outputs")
    parser.add_argument("--key", type=pathlib.Path, default="plant.key", help="the rig's --plant-key, or a bundle's key.txt")
    parser.add_argument("--controller", type=address, help="IP:PORT for the states, when there is no rig in between")
    parser.add_argument("--angle", type=float, default=0.1, help="the initial angle in radians")
    parser.add_argument("--sensors", action="store_true", help="send a noisy position and angle in place of the whole state")
    parser.add_argument("--seed", type=int, default=1, help="chooses the sensors' noise")
    options = parser.parse_args()
    random.seed(options.seed)
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as link:
        link.bind(options.listen)
        print("Listening on %s:%d with the key in %s" % (*link.getsockname(), options.key), flush=True)
        start, measure = [0.0, 0.0, options.angle, 0.0], sense if options.sensors else list
        largest = serve(link, read_key(options.key), start, measure, options.controller)
    print(f"The outputs have stopped. The largest angle was {largest:.3f} rad.")


if __name__ == "__main__":
    with contextlib.suppress(KeyboardInterrupt):
        main()
