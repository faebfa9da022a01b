/** Bytes to be read once. A chunk may be overwritten as soon as the next is asked for. */
export type Chunks = AsyncIterable<Uint8Array>;

export type Content = string | Uint8Array | AsyncIterable<string | Uint8Array>;

/** What Node and browsers do differently with files. `#files` exports the one that applies. */
export interface Files {
  /** The size is null for a pipe or a device. */
  open(path: string | URL): Promise<{ size: number | null; chunks: Chunks }>;
  /** The bytes of a file from `start` up to `end`. */
  readRange(path: string | URL, start: number, end: number): Promise<Uint8Array>;
  /** The path, if there is a folder at it. */
  folderAt(path: string | URL): Promise<string | undefined>;
  /** What is in a folder. The size of a folder is null. */
  list(folder: string): Promise<{ name: string; size: number | null }[]>;
  /** The names alone, which is safe while others add and remove files. */
  names(folder: string): Promise<string[]>;
  /** With its parents. It may exist already. */
  makeFolder(folder: string): Promise<void>;
  /** No chunk is reused. Before each, `onTaken` hears how many packed bytes have been used so far. */
  gunzip(chunks: Chunks, onTaken?: (bytes: number) => void): Chunks;
  /** The path holds either its old content or all of the new, however the write ends. */
  writeAtomically(path: string | URL, content: Content, options?: { signal?: AbortSignal }): Promise<void>;
}
