import * as z from 'zod'

export const commandSchema = z.union(
  [z.string().min(1), z.array(z.string()).refine(([program]) => Boolean(program))],
  'expected a line for the shell, or a list such as ["node", "server.js"]',
)

export type Command = z.output<typeof commandSchema>

export const commandLine = (command: Command): string => [command].flat().join(' ')
