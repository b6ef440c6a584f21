"""Data through the bit-true model."""

import warnings
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._arrays import Bits, as_bits, as_samples, unpacked
from ._errors import CheckError, DecodeWarning, InputError
from ._native import Spec


@dataclass(frozen=True, eq=False)
class DecodeResult:
    """The data of a chain, and how far it can be trusted."""

    bits: Bits
    """A flat array of 0 and 1. It ends with the zeros that filled the last block."""
    failed_blocks: list[int]
    """The numbers of the blocks that failed. The first block is 1, as in the command's messages."""
    failure: str | None
    """Why the data cannot be trusted, and the likely cause."""
    packet_lengths: list[int]
    """With `link.packets`, the bytes in each packet of `bits`."""

    @property
    def ok(self) -> bool:
        """Whether nothing speaks against the data."""
        return self.failure is None

    def check(self) -> None:
        """Raises `CheckError` unless the result is `ok`."""
        if self.failure is not None:
            error = CheckError(self.failure)
            error.result = self
            raise error


def _is_plain(spec: Spec) -> bool:
    return spec.block_rows == 1


def _as_mode(mode: int) -> int:
    if not 0 <= mode < 2**32:
        raise InputError(f"there is no mode {mode}; give an index into code.modes")
    return mode


class StreamEncoder:
    """`encode` for data that comes in pieces, in constant memory. How the data is cut up makes no difference."""

    def __init__(self, spec: Spec) -> None:
        self._encoder = _native.Encoder(spec)
        self._spec = spec
        self._odd_bits: Bits = np.zeros(0, np.uint8)
        self._bits_in = 0
        self._bits_out = 0

    def _coded(self, packed: bytes) -> Bits:
        coded = unpacked(packed)
        if _is_plain(self._spec):
            # The zeros that fill the last byte make no codeword of their own.
            coded = coded[: -(-self._bits_in // self._spec.data_bits) * self._spec.row_bits - self._bits_out]
        self._bits_out += len(coded)
        return coded

    def push(self, bits: ArrayLike) -> Bits:
        """Takes the next bits, and gives the coded bits that they complete."""
        new = as_bits(bits)
        pending = np.concatenate([self._odd_bits, new])
        whole = len(pending) // 8 * 8
        packed = self._encoder.push(np.packbits(pending[:whole]).tobytes())
        self._odd_bits = pending[whole:].copy()
        self._bits_in += len(new)
        return self._coded(packed)

    def push_packet(self, packet: bytes) -> Bits:
        """Like `push` for one whole packet, with `link.packets`."""
        if len(self._odd_bits):
            raise InputError("the bits that were pushed end inside a byte; push whole bytes before a packet")
        return self._coded(self._encoder.push_packet(memoryview(packet).tobytes()))

    def set_mode(self, mode: int) -> None:
        """Takes an index into `code.modes`, for the blocks that have no data yet."""
        if len(self._odd_bits):
            raise InputError("the bits that were pushed end inside a byte; push whole bytes before a change of mode")
        self._encoder.set_mode(_as_mode(mode))

    def finish(self) -> Bits:
        """Ends the chain: gives the last block, filled with zeros, and the tail."""
        return self._coded(self._encoder.push(np.packbits(self._odd_bits).tobytes()) + self._encoder.finish())


class StreamDecoder:
    """`decode` for samples that come in pieces, in constant memory. How they are cut up makes no difference.

    No data comes out until there are 16,384 samples or a whole block, since those settle the scale. With `unscaled`
    the samples are the decoder's own levels, as the hardware gets them, and there is no such wait.
    """

    packet_lengths: list[int]
    """With `link.packets`, the bytes in each packet that the last `push` gave."""

    def __init__(self, spec: Spec, *, unscaled: bool = False) -> None:
        self._decoder = _native.Decoder(spec, unscaled)
        self._spec = spec
        self._samples_in = 0
        self._bits_out = 0
        self.packet_lengths = []

    def push(self, samples: ArrayLike) -> Bits:
        """Takes the next samples, and gives the data that they complete. Only `finish` says whether it is right."""
        packed = self._push(samples)
        self._bits_out += 8 * len(packed)
        return unpacked(packed)

    def set_mode(self, mode: int) -> None:
        """Takes an index into `code.modes`, for the blocks that have no sample yet. A link reads it from the line."""
        self._decoder.set_mode(_as_mode(mode))

    def finish(self) -> DecodeResult:
        """Ends the chain. The result has the bits that are left, and the failed blocks of the whole chain."""
        return self._finish_after(b"", [])

    def _push(self, samples: ArrayLike) -> bytes:
        array = as_samples(samples)
        packed, self.packet_lengths = self._decoder.push(array)
        self._samples_in += len(array)
        return packed

    def _finish_after(self, first_data: bytes, first_lengths: list[int]) -> DecodeResult:
        ending = self._decoder.finish()
        bits = unpacked(first_data + ending["data"])
        if _is_plain(self._spec):
            codewords = -(-self._samples_in // self._spec.row_bits)
            bits = bits[: codewords * self._spec.data_bits - self._bits_out]
        result = DecodeResult(
            bits=bits,
            failed_blocks=ending["failed_blocks"],
            failure="; ".join(filter(None, [*ending["problems"], ending["failure"]])) or None,
            packet_lengths=first_lengths + ending["packet_lengths"],
        )
        if ending["problems"]:
            error = InputError(result.failure)
            error.result = result
            raise error
        unseen_failure = None if result.failed_blocks else result.failure
        for warning in filter(None, [*ending["warnings"], unseen_failure]):
            warnings.warn(warning, DecodeWarning, stacklevel=3)
        return result


def encode(spec: Spec, bits: ArrayLike) -> Bits:
    """Encodes a flat array of 0 and 1 as one chain, and gives the coded bits in the order sent.

    Zeros fill the last block, and the tail follows it. With a link, the result is the whole line.
    """
    encoder = StreamEncoder(spec)
    return np.concatenate([encoder.push(bits), encoder.finish()])


def decode(spec: Spec, samples: ArrayLike, *, unscaled: bool = False) -> DecodeResult:
    """Decodes one chain from a sample or an LLR for each coded bit. A positive one means 0.

    They may have any scale, and are scaled as the command scales them. With `unscaled` they are the decoder's own
    levels. Blocks that fail are no error: see the result's `failed_blocks` and `ok`.

    Raises `InputError` if the values are not LLRs, one is NaN, or the chain is cut short. Its `result` then has
    what could be decoded.
    """
    decoder = StreamDecoder(spec, unscaled=unscaled)
    data = decoder._push(samples)
    return decoder._finish_after(data, decoder.packet_lengths)


def soft_outputs(spec: Spec, samples: ArrayLike) -> NDArray[np.float32]:
    """The extrinsic LLR of each coded bit, in the unit of the samples. Add the samples for the whole LLR.

    A plain polar code needs `hardware.soft_output`, and a link has none.
    """
    return _native.soft_outputs(spec, as_samples(samples).astype(np.float32, copy=False))
