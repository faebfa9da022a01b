import {
  type FileHandle,
  mkdir,
  open,
  readdir,
  readlink,
  realpath,
  rename,
  rm,
  stat,
} from "node:fs/promises";
import { dirname, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { ScorewrightError } from "../model/errors.ts";
import { unlessAborted } from "./chunks.ts";
import type { Chunks, Content, Files } from "./files.ts";

const CHUNK_BYTES = 2 ** 21;
const UNPACKED_CHUNK_BYTES = 2 ** 18;

const CAUSES: Record<string, string> = {
  EACCES: "permission is denied",
  EDQUOT: "the disk quota is used up",
  EEXIST: "a file of that name is in the way",
  EISDIR: "it is a folder, not a file",
  ELOOP: "its links form a loop",
  ENAMETOOLONG: "the name is too long",
  ENOSPC: "the disk is full",
  ENOTDIR: "part of the path is not a folder",
  EPERM: "permission is denied",
  EPIPE: "the reader of the pipe has gone",
  EROFS: "the file system is read-only",
};

/** The system's errors as one line each. Any other error passes through. */
function explain(error: unknown, verb: "read" | "write", path: string): unknown {
  const { code, syscall } = (error ?? {}) as NodeJS.ErrnoException;
  if (typeof code !== "string" || (!syscall && !code.startsWith("ERR_FS"))) return error;
  const absent = verb === "read" ? "there is no such file" : "its folder does not exist";
  const cause = code === "ENOENT" ? absent : (CAUSES[code] ?? `the system reported ${code}`);
  return new ScorewrightError("file", `Cannot ${verb} ${path}: ${cause}.`, { cause: error });
}

async function atPath<T>(
  verb: "read" | "write",
  location: string | URL,
  action: (path: string) => Promise<T>,
): Promise<T> {
  const path = location instanceof URL ? fileURLToPath(location) : location;
  if (typeof path !== "string" || path === "" || path.includes("\0")) {
    throw new ScorewrightError("file", `Cannot ${verb} ${JSON.stringify(path)}: it is not a path.`);
  }
  try {
    return await action(path);
  } catch (error) {
    throw explain(error, verb, path);
  }
}

/** Two buffers take turns, so that the system fills one while the caller works on the other. */
async function* readChunks(path: string, size: number | null): Chunks {
  const bytes = Math.min(size || CHUNK_BYTES, CHUNK_BYTES);
  const buffers = [new Uint8Array(bytes), new Uint8Array(bytes)];
  let handle: FileHandle | undefined;
  try {
    handle = await open(path, "r");
    let ahead: Promise<{ bytesRead: number }> | undefined;
    for (let turn = 0; ; turn = 1 - turn) {
      const { bytesRead } = await (ahead ?? handle.read(buffers[turn], 0, bytes, null));
      if (bytesRead === 0) return;
      // A read from a pipe may wait for ever, and the handle could not be closed meanwhile.
      ahead = size === null ? undefined : handle.read(buffers[1 - turn], 0, bytes, null);
      ahead?.catch(() => {});
      yield buffers[turn].subarray(0, bytesRead);
    }
  } catch (error) {
    throw explain(error, "read", path);
  } finally {
    await handle?.close();
  }
}

async function* copies(chunks: Chunks): Chunks {
  for await (const chunk of chunks) yield new Uint8Array(chunk);
}

function unlessAbsent(error: NodeJS.ErrnoException): undefined {
  if (error.code !== "ENOENT") throw error;
  return undefined;
}

/** The file that a path leads to, even through a link to a file not yet made. */
async function followLinks(path: string): Promise<string> {
  const real = await realpath(path).catch(unlessAbsent);
  if (real) return real;
  const link = await readlink(path).catch(unlessAbsent);
  return link ? followLinks(resolve(await realpath(dirname(path)), link)) : path;
}

async function replaceFile(target: string, write: (handle: FileHandle) => Promise<void>): Promise<void> {
  const temporary = join(dirname(target), `.scorewright-${crypto.randomUUID().slice(-12)}.tmp`);
  const handle = await open(temporary, "wx");
  try {
    await write(handle)
      .then(() => handle.sync())
      .finally(() => handle.close());
    await rename(temporary, target);
  } catch (error) {
    await rm(temporary, { force: true });
    throw error;
  }
}

/** Standard output may be a socket, which cannot be opened by name, or a file that must not be replaced. */
function standardStream(path: string): NodeJS.WriteStream | undefined {
  if (/^\/dev\/(stdout|fd\/1)$/.test(path)) return process.stdout;
  return /^\/dev\/(stderr|fd\/2)$/.test(path) ? process.stderr : undefined;
}

type Write = (part: string | Uint8Array) => Promise<unknown>;

async function writeParts(write: Write, content: Content, signal?: AbortSignal): Promise<void> {
  const parts = typeof content === "string" || content instanceof Uint8Array ? [content] : content;
  for await (const part of parts) {
    signal?.throwIfAborted();
    await write(part);
  }
  signal?.throwIfAborted();
}

async function writeToStream(
  stream: NodeJS.WriteStream,
  content: Content,
  signal?: AbortSignal,
): Promise<void> {
  const write: Write = (part) =>
    new Promise((done, fail) => {
      stream.write(part, (error) => {
        if (!error) return done(undefined);
        // The stream is about to emit the same error, which would end the process if nothing heard it.
        stream.once("error", () => {});
        fail(error);
      });
    });
  await writeParts(write, content, signal);
}

async function writeAtomically(path: string, content: Content, signal?: AbortSignal): Promise<void> {
  signal?.throwIfAborted();
  const stream = standardStream(path);
  if (stream) return writeToStream(stream, content, signal);

  const writeTo = (handle: FileHandle): Promise<void> =>
    writeParts((part) => handle.writeFile(part), content, signal);
  const existing = await stat(path).catch(unlessAbsent);
  if (existing && !existing.isFile()) {
    const handle = await open(path, "w");
    return writeTo(handle).finally(() => handle.close());
  }
  await replaceFile(await followLinks(path), async (handle) => {
    if (existing) await handle.chmod(existing.mode & 0o7777);
    await unlessAborted(writeTo(handle), signal);
  });
}

export const files: Files = {
  open: (location) =>
    atPath("read", location, async (path) => {
      const found = await stat(path);
      const size = found.isFile() ? found.size : null;
      return { size, chunks: readChunks(path, size) };
    }),
  readRange: (location, start, end) =>
    atPath("read", location, async (path) => {
      const handle = await open(path, "r");
      const bytes = new Uint8Array(Math.max(end - start, 0));
      const { bytesRead } = await handle.read(bytes, 0, bytes.length, start).finally(() => handle.close());
      return bytes.subarray(0, bytesRead);
    }),
  // Whatever is wrong with the path is told when it is opened as a file.
  folderAt: (location) =>
    atPath("read", location, async (path) => ((await stat(path)).isDirectory() ? path : undefined)).catch(
      () => undefined,
    ),
  list: (folder) =>
    atPath("read", folder, async () => {
      const describe = async (name: string): Promise<{ name: string; size: number | null }> => {
        const found = await atPath("read", join(folder, name), (path) => stat(path));
        return { name, size: found.isDirectory() ? null : found.size };
      };
      return Promise.all((await readdir(folder)).map(describe));
    }),
  names: (folder) => atPath("read", folder, (path) => readdir(path)),
  makeFolder: (folder) =>
    atPath("write", folder, async (path) => void (await mkdir(path, { recursive: true }))),
  async *gunzip(chunks, onTaken) {
    const { pipeline, Readable } = process.getBuiltinModule("node:stream");
    const { createGunzip } = process.getBuiltinModule("node:zlib");
    const packed = Readable.from(copies(chunks), { objectMode: false });
    const gunzip = createGunzip({ chunkSize: UNPACKED_CHUNK_BYTES });
    // A failure on either side reaches whoever iterates over the result.
    for await (const chunk of pipeline(packed, gunzip, () => {})) {
      onTaken?.(gunzip.bytesWritten);
      yield chunk;
    }
  },
  writeAtomically: (location, content, { signal } = {}) =>
    atPath("write", location, (path) => writeAtomically(path, content, signal)),
};
