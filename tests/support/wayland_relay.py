"""Sits between xdg-desktop-portal-wlr and sway: `python wayland_relay.py LISTEN SWAY`.

Version 0.7 of the portal starts only if the compositor offers a DMA-BUF format, which it cannot
without a GPU (the portal's issue 289). This adds that offer. Frames still go by shared memory.
"""

import os
import socket
import struct
import sys
import threading

_BUFFER, _LINUX_DMABUF, _BUFFER_DONE = 0, 5, 6  # events of zwlr_screencopy_frame_v1


def with_offers(data, sizes):
    """The whole messages in `data`, amended, and the bytes that are left."""
    result = b""
    while len(data) >= 8:
        sender, opcode, length = struct.unpack_from("=IHH", data)
        if len(data) < length:
            break
        if (opcode, length) == (_BUFFER, 24):
            sizes[sender] = data[12:20]
        elif (opcode, length) == (_BUFFER_DONE, 8) and sender in sizes:
            result += struct.pack("=IHH", sender, _LINUX_DMABUF, 20) + b"XR24" + sizes.pop(sender)
        result, data = result + data[:length], data[length:]
    return result, data


def relay(source, target, amend):
    rest, sizes = b"", {}
    while True:
        data, descriptors, _, _ = socket.recv_fds(source, 1 << 16, 28)
        if not data:
            os._exit(0)
        if amend:
            data, rest = with_offers(rest + data, sizes)
        socket.send_fds(target, [data], descriptors)
        for descriptor in descriptors:
            os.close(descriptor)


portal, _ = socket.create_server(sys.argv[1], family=socket.AF_UNIX).accept()
sway = socket.socket(socket.AF_UNIX)
sway.connect(sys.argv[2])
threading.Thread(target=relay, args=(portal, sway, False)).start()
relay(sway, portal, True)
