import { errorAt, SluiceError } from '../errors.js';

const REASONS: Readonly<Record<string, string>> = {
  ENOENT: 'no such file or folder. Check the path.',
  ENOTDIR: 'part of the path is a file, not a folder. Check the path.',
  EEXIST: 'a file is in the way. Choose another path.',
  EACCES: 'permission denied. Check its owner and mode.',
  EROFS: 'the file system is read-only. Choose another path.',
  ENOSPC: 'the disk is full. Free some space.',
  EDQUOT: 'the disk quota is used up. Free some space.',
  EFBIG: 'the file is larger than the file system or ulimit -f allows. Use more partitions, or another path.',
  EPERM: 'the operation is not permitted. Check its owner and attributes.',
  EBUSY: 'it is in use, or is a mount point. Use a folder inside it.',
  ELOOP: 'symbolic links lead in a circle here. Remove one.',
  ENAMETOOLONG: 'the name is too long for the file system. Use a shorter one.',
  EMFILE: 'too many files are open. Raise the limit with ulimit -n, or use fewer partitions.',
};

/** Names the file and the cause for an error from the operating system, and passes on any other. */
export function ioError(file: string, error: unknown): unknown {
  if (error instanceof SluiceError || !(error instanceof Error) || !('syscall' in error)) return error;
  const { code = '' } = error as NodeJS.ErrnoException;
  return errorAt(code === 'ENOENT' ? 'PATH_NOT_FOUND' : 'IO_FAILED', { file }, REASONS[code] ?? error.message);
}

export function withFile<T>(file: string, operation: () => T): T {
  try {
    return operation();
  } catch (error) {
    throw ioError(file, error);
  }
}
