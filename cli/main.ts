#!/usr/bin/env node
import { CommanderError } from 'commander'
import { messageOf, PinloopError } from '../model/error.ts'
import { printable } from '../model/printing.ts'
import { oneLine } from '../model/text.ts'
import { createProgram } from './program.ts'

const EXIT_FAILED = 1
const EXIT_USAGE = 2

function report(error: unknown): number {
  if (error instanceof CommanderError && error.exitCode === 0) return 0
  const isUsage = error instanceof CommanderError
  const code = isUsage ? 'invalid' : error instanceof PinloopError ? error.code : 'failed'
  const message = printable(
    error instanceof PinloopError ? error.message : oneLine(messageOf(error)),
  )
  // Commander has already printed its own usage errors.
  if (!isUsage) console.error(message)
  if (process.argv.includes('--json')) console.log(JSON.stringify({ error: { code, message } }))
  return code === 'invalid' ? EXIT_USAGE : EXIT_FAILED
}

// A reader of the pipe, such as `head`, may exit early. That is not a failure.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') throw error
})

try {
  await createProgram().parseAsync()
} catch (error) {
  process.exitCode = report(error)
}
