import { useMemo, useState, type ReactNode } from 'react'
import { plural } from '../../../model/printing.ts'
import { Button } from '../../ui/controls.tsx'
import { spansOf } from './colours.ts'
import { filesIn, type FileRows } from './rows.ts'

const ROWS_AT_ONCE = 300
const SIGNS = { added: '+', removed: '−', same: '', gap: '⋯' }

type Options = { isOpen?: boolean; isNamed?: boolean }

function FileDiff({
  file,
  isOpen = true,
  isNamed = true,
}: Options & { file: FileRows }): ReactNode {
  const { path, remark, added, removed, rows } = file
  const [shown, setShown] = useState(isOpen ? ROWS_AT_ONCE : 0)
  const lines = useMemo(
    () =>
      rows.slice(0, shown).map(({ kind, old, now, parts }, index) => (
        <div key={index} className="row" data-kind={kind}>
          <i>{old}</i>
          <i>{now}</i>
          <i>{SIGNS[kind]}</i>
          <code>
            {spansOf(path, parts).map((span, at) => (
              <span key={at} className={span.kind} data-differs={span.differs || undefined}>
                {span.text}
              </span>
            ))}
          </code>
        </div>
      )),
    [path, rows, shown],
  )
  return (
    <div className="diff">
      {isNamed && (
        <p className="file">
          {path} <span className="muted">{remark}</span>
          <span className="spacer" />
          <span className="good">+{added}</span> <span className="bad">−{removed}</span>
        </p>
      )}
      {lines}
      {rows.length > shown && (
        <Button className="more" onPress={() => setShown(shown + ROWS_AT_ONCE)}>
          Show {plural(Math.min(ROWS_AT_ONCE, rows.length - shown), 'line')}
        </Button>
      )}
    </div>
  )
}

export function Diff({ patch, ...options }: Options & { patch: string }): ReactNode {
  const files = useMemo(() => filesIn(patch), [patch])
  return files.map((file) => <FileDiff key={file.path} file={file} {...options} />)
}
