"""One picture from a live source."""

import time
from contextlib import closing

from cvdgl.errors import InputError
from cvdgl.media.files import Still
from cvdgl.media.live.feed import Feed
from cvdgl.media.live.names import parse_live
from cvdgl.media.live.source import Audience, blackness_warning


def take_shot(name: str) -> Still:
    opener = parse_live(name)
    assert opener is not None
    with closing(Feed(opener, Audience(), lambda: None)) as feed:
        feed.wait_for_start()
        assert feed.source is not None
        time.sleep(feed.source.warm_up_seconds)
        frame = feed.take()
        if frame is None or feed.problem:
            raise InputError(feed.problem)
    return Still(frame.rgb(), caveat=blackness_warning(frame))
