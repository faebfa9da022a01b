// The two ways in which SAS compresses a row. Each fills `row` exactly, or throws.
import { check } from "./header.ts";
import type { Compression } from "./schema.ts";

/** The bytes that run-length coding has commands for: @, blank and zero. */
const USUAL_BYTES = [0x40, 0x20, 0];

/** Run-length coding. The high half of a control byte is a command, and the low half starts a count. */
function unpackRle(packed: Uint8Array, row: Uint8Array): void {
  let [from, to] = [0, 0];
  while (from < packed.length) {
    const command = packed[from] >> 4;
    const low = packed[from++] & 15;
    let count: number;
    /** Absent if the bytes that follow are copied. */
    let repeated: number | undefined;
    if (command <= 1) count = command * 4096 + low * 256 + packed[from++] + 64;
    else if (command === 2) count = low + 96;
    else if (command === 4) {
      count = low * 256 + packed[from++] + 18;
      repeated = packed[from++];
    } else if (command <= 7) {
      check(command !== 3, "command");
      count = low * 256 + packed[from++] + 17;
      repeated = USUAL_BYTES[command - 5];
    } else if (command <= 11) count = (command - 8) * 16 + low + 1;
    else if (command === 12) {
      count = low + 3;
      repeated = packed[from++];
    } else {
      count = low + 2;
      repeated = USUAL_BYTES[command - 13];
    }
    const end = to + count;
    check(end <= row.length, "run");
    if (repeated === undefined) while (to < end) row[to++] = packed[from++];
    else while (to < end) row[to++] = repeated;
  }
  check(from === packed.length && to === row.length, "row length");
}

/** Ross Data Compression. Sixteen control bits say which of the next items are commands, and which plain bytes. */
function unpackRdc(packed: Uint8Array, row: Uint8Array): void {
  let [from, to, control, mask] = [0, 0, 0, 0];
  while (from < packed.length) {
    if (mask === 0) {
      control = (packed[from++] << 8) | packed[from++];
      mask = 0x8000;
      continue;
    }
    const isCommand = control & mask;
    mask >>= 1;
    if (!isCommand) {
      row[to++] = packed[from++];
      continue;
    }
    const command = packed[from] >> 4;
    const low = packed[from++] & 15;
    if (command <= 1) {
      const end = to + (command === 0 ? low + 3 : low + packed[from++] * 16 + 19);
      const repeated = packed[from++];
      check(end <= row.length, "run");
      while (to < end) row[to++] = repeated;
    } else {
      let earlier = to - (low + packed[from++] * 16 + 3);
      const end = to + (command === 2 ? packed[from++] + 16 : command);
      check(earlier >= 0 && end <= row.length, "pattern");
      while (to < end) row[to++] = row[earlier++];
    }
  }
  check(from === packed.length && to === row.length, "row length");
}

export const UNPACKERS: Record<Compression, (packed: Uint8Array, row: Uint8Array) => void> = {
  rle: unpackRle,
  rdc: unpackRdc,
};
