// SAS's two compressions of a row, for the synthetic files of sas-writer.ts.

/** How many bytes from `at` equal those that are `distance` before them. */
function matchLength(row, at, distance, limit) {
  let length = 0;
  while (length < limit && at + length < row.length && row[at + length] === row[at + length - distance])
    length++;
  return length;
}

const runLength = (row, at, limit) => 1 + matchLength(row, at + 1, 1, limit - 1);

export function packRle(row) {
  const packed = [];
  const long = (command, count) => packed.push(command * 16 + (count >> 8), count & 255);
  for (let at = 0; at < row.length; ) {
    let count = runLength(row, at, 4000);
    const usual = [0x40, 0x20, 0].indexOf(row[at]);
    if (count < 3) {
      while (count < 8000 && at + count < row.length && runLength(row, at + count, 3) < 3) count++;
      if (count <= 64) packed.push(0x80 + count - 1);
      else if (count >= 96 && count < 112) packed.push(0x20 + count - 96);
      else long(0, count - 64);
      packed.push(...row.subarray(at, at + count));
    } else if (usual >= 0 && count <= 17) packed.push((13 + usual) * 16 + count - 2);
    else if (usual >= 0) long(5 + usual, count - 17);
    else {
      if (count <= 18) packed.push(0xc0 + count - 3);
      else long(4, count - 18);
      packed.push(row[at]);
    }
    at += count;
  }
  return Uint8Array.from(packed);
}

/** The bytes of the command for what starts at `at`, and how many bytes it stands for. */
function rdcCommand(row, at) {
  const run = runLength(row, at, 4000);
  if (run >= 19) return [[0x10 + ((run - 19) & 15), (run - 19) >> 4, row[at]], run];
  if (run >= 3) return [[run - 3, row[at]], run];
  for (let distance = 3; distance <= Math.min(at, 64); distance++) {
    const length = matchLength(row, at, distance, Math.min(distance, 271));
    const [low, high] = [(distance - 3) & 15, (distance - 3) >> 4];
    if (length >= 16) return [[0x20 + low, high, length - 16], length];
    if (length >= 3) return [[length * 16 + low, high], length];
  }
}

export function packRdc(row) {
  const packed = [];
  for (let at = 0, item = 0, control = 0; at < row.length; item = (item + 1) % 16) {
    if (item === 0) control = packed.push(0, 0) - 2;
    const command = rdcCommand(row, at);
    if (command) packed[control + (item >> 3)] |= 0x80 >> (item & 7);
    packed.push(...(command?.[0] ?? [row[at]]));
    at += command?.[1] ?? 1;
  }
  return Uint8Array.from(packed);
}
