// The runtime for macOS is signed by its makers, and adding our code breaks that signature. Bun signs the result anew
// for arm64, where macOS demands one, but not for x64. There macOS runs a program with none, and kills one with a
// broken one.

const HEADER_SIZE = 32;
const [COMMAND_COUNT, COMMANDS_SIZE] = [16, 20];
const [LC_SEGMENT_64, LC_CODE_SIGNATURE] = [0x19, 0x1d];
const [SEGMENT_NAME, SEGMENT_OFFSET, SEGMENT_SIZE] = [8, 40, 48];
const SIGNATURE_OFFSET = 8;

/** A 64-bit Mach-O program without its signature, which is the end of the file and of its last segment. */
export function withoutSignature(signed) {
  const commands = loadCommands(signed);
  const signature = commands.find(({ kind }) => kind === LC_CODE_SIGNATURE);
  if (!signature) return signed;
  const end = signed.readUInt32LE(signature.at + SIGNATURE_OFFSET);
  const program = Buffer.from(signed.subarray(0, end));

  const { at } = commands.find(
    ({ kind, at }) =>
      kind === LC_SEGMENT_64 &&
      program.toString("latin1", at + SEGMENT_NAME, at + SEGMENT_NAME + 10) === "__LINKEDIT",
  );
  program.writeBigUInt64LE(BigInt(end) - program.readBigUInt64LE(at + SEGMENT_OFFSET), at + SEGMENT_SIZE);

  const commandsEnd = HEADER_SIZE + program.readUInt32LE(COMMANDS_SIZE);
  program.copyWithin(signature.at, signature.at + signature.size, commandsEnd);
  program.fill(0, commandsEnd - signature.size, commandsEnd);
  program.writeUInt32LE(commands.length - 1, COMMAND_COUNT);
  program.writeUInt32LE(commandsEnd - signature.size - HEADER_SIZE, COMMANDS_SIZE);
  return program;
}

function loadCommands(program) {
  const commands = [];
  for (
    let at = HEADER_SIZE;
    commands.length < program.readUInt32LE(COMMAND_COUNT);
    at += commands.at(-1).size
  )
    commands.push({ at, kind: program.readUInt32LE(at), size: program.readUInt32LE(at + 4) });
  return commands;
}
