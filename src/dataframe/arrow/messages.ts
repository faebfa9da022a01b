// Cuts an IPC file or stream into its messages. apache-arrow trusts every length that it reads, so that
// one damaged byte could use up the memory, and it takes a stream that was cut short for a whole one.
import { type Field, Message, MessageHeader } from "apache-arrow";
import { DictionaryBatch as RawDictionary } from "apache-arrow/fb/dictionary-batch";
import { Footer as RawFooter } from "apache-arrow/fb/footer";
import { Message as RawMessage } from "apache-arrow/fb/message";
import { RecordBatch as RawBatch } from "apache-arrow/fb/record-batch";
import { Schema as RawSchema } from "apache-arrow/fb/schema";
import { DictionaryBatch, RecordBatch } from "apache-arrow/ipc/metadata/message";
import { ByteBuffer } from "flatbuffers";
import type { ChunkReader } from "../chunks.ts";
import type { Ranges } from "../source.ts";
import { decodableFields, decodeSchema } from "./schema.ts";

const CONTINUATION = -1;
const MAGIC = "ARROW1";
/** The footer's length and the magic. */
const TAIL_BYTES = 4 + MAGIC.length;
const MOST_MESSAGE_BYTES = 2 ** 31 - 1;

type Take = (count: number) => Promise<Uint8Array>;

class BoundedBuffer extends ByteBuffer {
  override readInt32(offset: number): number {
    if (!(offset >= 0 && offset + 4 <= this.capacity())) throw new Error("Metadata is out of bounds.");
    return super.readInt32(offset);
  }
}

const int32 = (bytes: Uint8Array): number => new BoundedBuffer(bytes).readInt32(0);

const schemaMetadata = (raw: RawSchema): Uint8Array => Message.encode(Message.from(decodeSchema(raw)));

/** Decodes all that the library will, within bounds. Gives the metadata to pass on, and the length of the body. */
function checkMetadata(metadata: Uint8Array): [metadata: Uint8Array, bodyBytes: number] {
  const message = RawMessage.getRootAsMessage(new BoundedBuffer(metadata));
  const kind: number = message.headerType();
  if (kind === MessageHeader.Schema) return [schemaMetadata(message.header(new RawSchema())), 0];
  if (kind === MessageHeader.RecordBatch) RecordBatch.decode(message.header(new RawBatch()));
  else if (kind === MessageHeader.DictionaryBatch)
    DictionaryBatch.decode(message.header(new RawDictionary()));
  else throw new Error("A message is of an unknown kind.");
  for (let entry = 0; entry < message.customMetadataLength(); entry++) message.customMetadata(entry);
  return [metadata, Number(message.bodyLength())];
}

function framed(metadata: Uint8Array): Uint8Array {
  const bytes = new Uint8Array(8 + metadata.length);
  bytes.set(new Uint8Array(Int32Array.of(CONTINUATION, metadata.length).buffer));
  bytes.set(metadata, 8);
  return bytes;
}

/** A message's metadata and body; nothing at the mark that ends a stream. */
async function nextMessage(take: Take): Promise<Uint8Array[]> {
  let length = int32(await take(4));
  if (length === CONTINUATION) length = int32(await take(4));
  if (length === 0) return [];
  const [metadata, bodyBytes] = checkMetadata(await take(length));
  const body = await take(bodyBytes);
  return body.length > 0 ? [framed(metadata), body] : [framed(metadata)];
}

function checkCount(count: number, most: number): void {
  if (!(count >= 0 && count <= Math.min(most, MOST_MESSAGE_BYTES))) throw new Error("A message is too long.");
}

/** The format allows a stream to stop without its end mark, so that is not an error. */
export async function* streamMessages(
  reader: ChunkReader,
  onNoEndMark: () => void,
): AsyncIterable<Uint8Array> {
  const take: Take = async (count) => {
    checkCount(count, Number.POSITIVE_INFINITY);
    const bytes = new Uint8Array(count);
    const found = await reader.read(count, (piece, offset) => bytes.set(piece, offset));
    if (found < count) throw new Error("The stream ends within a message.");
    return bytes;
  };
  const isAtEnd = async (): Promise<boolean> => (await reader.peek(1)).length === 0;
  while (!(await isAtEnd())) {
    const parts = await nextMessage(take);
    yield* parts;
    if (parts.length > 0) continue;
    if (await isAtEnd()) return;
    throw new Error("The stream goes on after its end mark.");
  }
  onNoEndMark();
}

/** A file's messages as a stream would have them. Only the footer is sure to hold the schema. */
export async function* fileMessages(
  file: Ranges,
  onRead: (bytes: number) => void,
): AsyncIterable<Uint8Array> {
  const takeFrom = (start: number): Take => {
    let at = start;
    return async (count) => {
      checkCount(count, at < 0 ? -1 : file.size - at);
      at += count;
      onRead(count);
      return file.read(at - count, at);
    };
  };
  const tail = await takeFrom(file.size - TAIL_BYTES)(TAIL_BYTES);
  if (String.fromCharCode(...tail.subarray(4)) !== MAGIC) throw new Error("The footer is missing.");
  const footerBytes = await takeFrom(file.size - TAIL_BYTES - int32(tail))(int32(tail));
  const footer = RawFooter.getRootAsFooter(new BoundedBuffer(footerBytes));
  yield framed(schemaMetadata(footer.schema() as RawSchema));

  const starts: number[] = [];
  for (let block = 0; block < footer.dictionariesLength(); block++)
    starts.push(Number(footer.dictionaries(block)?.offset()));
  for (let block = 0; block < footer.recordBatchesLength(); block++)
    starts.push(Number(footer.recordBatches(block)?.offset()));
  for (const start of starts) {
    const parts = await nextMessage(takeFrom(start));
    if (parts.length === 0) throw new Error("A block is empty.");
    yield* parts;
  }
}

/** The fields of the schema in a message that is held in memory. */
export function checkedFields(message: Uint8Array): Field[] {
  const metadata = new BoundedBuffer(message.subarray(int32(message) === CONTINUATION ? 8 : 4));
  return decodableFields(RawMessage.getRootAsMessage(metadata).header(new RawSchema()));
}
