import * as z from 'zod'

const address = z.url({ protocol: /^https?$/ })

export const transcriberSchema = z
  .strictObject(
    {
      whisper: address.optional().describe('A whisper.cpp server, such as http://127.0.0.1:8080.'),
      openai: address.optional().describe('An OpenAI-compatible API, up to its /v1.'),
      model: z.string().min(1).default('whisper-1'),
      apiKey: z.string().min(1).optional().describe('"$NAME" reads a variable.'),
      command: z
        .array(z.string(), 'expected a list such as ["my-transcriber", "{{file}}"]')
        .min(1)
        .optional()
        .describe('A program that gets a WAV file, and prints its words.'),
      language: z
        .string()
        .regex(/^[a-z]{2,3}$/, 'must be a code such as "en"')
        .optional()
        .describe('By default it is guessed.'),
      timeoutSeconds: z
        .number()
        .positive()
        .max(3600)
        .default(120)
        .describe('For half a minute of sound.'),
    },
    {
      error: ({ code }) =>
        code === 'invalid_type'
          ? 'expected an object such as { "whisper": "http://127.0.0.1:8080" }'
          : undefined,
    },
  )
  .refine(
    ({ whisper, openai, command }) => [whisper, openai, command].filter(Boolean).length === 1,
    'takes one of "whisper", "openai" and "command"',
  )

export type TranscriberConfig = z.output<typeof transcriberSchema>
