import { deflateRawSync } from "node:zlib";

/** A zip archive of one deflated entry. `declaredSize` lets it lie about how large that is. */
export function zipOf(name, content, declaredSize = content.length) {
  const packed = deflateRawSync(content);
  const record = (signature, length, fields) => {
    const bytes = Buffer.alloc(length);
    bytes.write(signature, "latin1");
    for (const [offset, width, value] of fields) bytes.writeUIntLE(value, offset, width);
    return bytes;
  };
  const local = Buffer.concat([
    record("PK\x03\x04", 30, [
      [8, 2, 8],
      [26, 2, name.length],
    ]),
    Buffer.from(name),
    packed,
  ]);
  const central = Buffer.concat([
    record("PK\x01\x02", 46, [
      [10, 2, 8],
      [20, 4, packed.length],
      [24, 4, declaredSize],
      [28, 2, name.length],
    ]),
    Buffer.from(name),
  ]);
  return Buffer.concat([
    local,
    central,
    record("PK\x05\x06", 22, [
      [8, 2, 1],
      [10, 2, 1],
      [12, 4, central.length],
      [16, 4, local.length],
    ]),
  ]);
}
