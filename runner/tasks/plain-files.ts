import { encodingProblem } from '../../model/decode.ts'
import { inFormOf, isPlain, plainText, type TextFile } from '../../model/files/text-file.ts'
import { readContent, writeContent } from '../../server/project/text-files.ts'

/**
 * Agents read and write UTF-8 with `\n`. Files in another form are that while `work` goes on, and
 * then get their form back. Gives the paths of those that could not keep their encoding.
 */
export async function withPlainFiles<Value>(
  root: string,
  paths: string[],
  work: () => Promise<Value>,
): Promise<{ value: Value; recoded: string[] }> {
  const forms = new Map<string, TextFile>()
  for (const path of new Set(paths)) {
    const content = readContent(root, path)
    if (!content || isPlain(content) || encodingProblem(content, path)) continue
    forms.set(path, content)
    writeContent(root, path, inFormOf(null, plainText(content)))
  }
  const recoded: string[] = []
  try {
    return { value: await work(), recoded }
  } finally {
    for (const [path, form] of forms) {
      const now = readContent(root, path)
      if (!now) continue
      const restored = inFormOf(form, plainText(now))
      if (restored.encoding !== form.encoding) recoded.push(path)
      writeContent(root, path, restored)
    }
  }
}
