import { Migration } from './migration.js';

/** The zero of each script's digits, from Arabic to full-width. */
const ZEROS = [
  0x660, 0x6f0, 0x966, 0x9e6, 0xa66, 0xae6, 0xb66, 0xbe6, 0xc66, 0xce6, 0xd66, 0xe50, 0x1040,
  0x17e0, 0xff10,
];
const DIGITS = ZEROS.flatMap((zero) =>
  Array.from({ length: 10 }, (_, i) => String.fromCodePoint(zero + i)),
).join('');
const ASCII_ID = `translate(b.id, '${DIGITS}', repeat('0123456789', ${ZEROS.length}))`;

export class Holds1798156800013 extends Migration {
  protected readonly statements = `
    CREATE TABLE file_hold (
      program_id uuid NOT NULL REFERENCES program,
      person integer NOT NULL,
      kind text NOT NULL,
      header text NOT NULL,
      cause text NOT NULL,
      serial serial,
      value text NOT NULL,
      suspected text NOT NULL,
      import_id uuid,
      released boolean NOT NULL DEFAULT false,
      PRIMARY KEY (program_id, person, kind, header, cause)
    );
    CREATE INDEX beneficiary_beyond_ascii ON beneficiary (program_id) WHERE octet_length(id) > length(id);

    -- Someone stored twice, in two scripts' digits, is held if the other record has stopped.
    WITH people AS (
      SELECT b.program_id, b.person, b.id, ${ASCII_ID} AS ascii, coalesce(h.status, file_status, 'active') AS status
      FROM beneficiary b JOIN program p ON p.id = b.program_id
        LEFT JOIN hold h ON h.program_id = b.program_id AND h.person = b.person
      WHERE since <= people_revision AND until > people_revision
        AND p.id IN (SELECT program_id FROM beneficiary WHERE octet_length(id) > length(id)))
    INSERT INTO file_hold (program_id, person, kind, header, cause, value, suspected)
    SELECT a.program_id, a.person, 'beneficiaries', '', 'duplicate', b.id, b.status
    FROM people a JOIN people b USING (program_id, ascii)
    WHERE b.status IN ('opted_out', 'bereaved', 'deceased') AND a.status NOT IN ('opted_out', 'bereaved', 'deceased')
    ON CONFLICT DO NOTHING;

    ALTER TABLE import ADD memory jsonb NOT NULL DEFAULT '[]', ADD replaced jsonb NOT NULL DEFAULT '{}';

    -- The reports say which columns were found to identify people.
    UPDATE import SET memory = coalesce((
      SELECT jsonb_agg(jsonb_build_object(
        'header', c->'header', 'role', 'ignore', 'reason', substr(c->>'type', 11), 'cells', report->'rows'))
      FROM jsonb_array_elements(report->'columns') c
      WHERE c->>'type' IN ('left out: it identifies people', 'left out: it looks like phones or identity numbers')), '[]')
    WHERE kind = 'beneficiaries' AND status = 'applied';

    UPDATE import i SET replaced = jsonb_build_object('mapping', (
      SELECT settings->'mapping' FROM import earlier
      WHERE earlier.program_id = i.program_id AND earlier.kind = i.kind AND earlier.serial < i.serial
        AND earlier.status = 'applied' AND earlier.settings->'mapping' IS NOT NULL
      ORDER BY serial DESC LIMIT 1))
    WHERE status = 'applied' AND settings->'mapping' IS NOT NULL;

    -- The dashboard saved every column that was not understood as one to ignore, these among them.
    UPDATE saved_mapping SET mapping = jsonb_set(mapping, '{columns}', coalesce((
      SELECT jsonb_agg(c ORDER BY place) FROM jsonb_array_elements(mapping->'columns') WITH ORDINALITY AS e (c, place)
      WHERE c->>'role' <> 'ignore' OR c->>'header' !~* '^(direction|from|answered.?by|call.?outcome)$'), '[]'))
    WHERE kind IN ('listening', 'calls');
  `;
}
