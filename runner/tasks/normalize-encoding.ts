import { encodingProblem } from '../../model/text-encoding.ts'
import { withFormatOf, isPlain, plainText, type TextFile } from '../../model/files/text-file.ts'
import { readContent, writeContent } from '../../project/system/text-files.ts'

/**
 * Converts files to UTF-8 with `\n`, which agents expect, while `work` runs, then restores their encoding and line
 * endings. `recoded` lists the files whose new text did not fit their old encoding.
 */
export async function withNormalizedFiles<Value>(
  root: string,
  paths: string[],
  work: () => Promise<Value>,
): Promise<{ value: Value; recoded: string[] }> {
  const forms = new Map<string, TextFile>()
  for (const path of new Set(paths)) {
    const content = readContent(root, path)
    if (!content || isPlain(content) || encodingProblem(content, path)) continue
    forms.set(path, content)
    writeContent(root, path, withFormatOf(null, plainText(content)))
  }
  const recoded: string[] = []
  try {
    return { value: await work(), recoded }
  } finally {
    for (const [path, form] of forms) {
      const now = readContent(root, path)
      if (!now) continue
      const restored = withFormatOf(form, plainText(now))
      if (restored.encoding !== form.encoding) recoded.push(path)
      writeContent(root, path, restored)
    }
  }
}
