import { useMemo, useState, type ReactNode } from 'react'
import { plural } from '../../../model/printing.ts'
import { Button } from '../../components/controls.tsx'
import { highlightLine } from './syntax-highlight.ts'
import { parsePatchRows, type FileRows } from './patch-rows.ts'

const ROWS_AT_ONCE = 300
const SIGNS = { added: '+', removed: '−', same: '', gap: '⋯' }

type Options = { isOpen?: boolean; isNamed?: boolean }

function FileDiff(props: Options & { file: FileRows }): ReactNode {
  const { file, isOpen = true, isNamed = true } = props
  const { path, remark, added, removed, rows } = file
  const [rowCount, setRowCount] = useState(isOpen ? ROWS_AT_ONCE : 0)
  const lines = useMemo(
    () =>
      rows.slice(0, rowCount).map(({ kind, oldLine, newLine, parts }, index) => (
        <div key={index} className="row" data-kind={kind}>
          <i>{oldLine}</i>
          <i>{newLine}</i>
          <i>{SIGNS[kind]}</i>
          <code>
            {highlightLine(path, parts).map((span, at) => (
              <span key={at} className={span.kind} data-differs={span.differs || undefined}>
                {span.text}
              </span>
            ))}
          </code>
        </div>
      )),
    [path, rows, rowCount],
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
      {rows.length > rowCount && (
        <Button className="more" onPress={() => setRowCount(rowCount + ROWS_AT_ONCE)}>
          Show {plural(Math.min(ROWS_AT_ONCE, rows.length - rowCount), 'line')}
        </Button>
      )}
    </div>
  )
}

export function Diff({ patch, ...options }: Options & { patch: string }): ReactNode {
  const files = useMemo(() => parsePatchRows(patch), [patch])
  return files.map((file) => <FileDiff key={file.path} file={file} {...options} />)
}
