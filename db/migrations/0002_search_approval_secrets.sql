-- Set while an account is suspended that was waiting for approval, so that it then waits again.
alter table portico.users add awaits_approval boolean not null default false;

-- Whoever registered, never logged on and was never approved was still waiting.
update portico.users u set awaits_approval = true
where status = 'suspended' and last_logon_at is null
  and exists (select from portico.audit where subject_id = u.id and event = 'register')
  and not exists (select from portico.audit where subject_id = u.id and event = 'account.approve');

-- The name, the email and the profile's texts. Only ASCII is lowered: lower() differs with the locale.
alter table portico.users add search_text text not null generated always as (
  username_key || ' ' || coalesce(email_key, '') || ' ' || lower(btrim(replace(
    jsonb_path_query_array(fields, '$.* ? (@.type() == "string")')::text, '", "', ' '), '[]"') collate "C")
) stored;

-- Speeds up searching a very large site. Where pg_trgm cannot be had, a search reads the table.
drop index if exists portico.users_search;
do $$ begin
  if exists (select from pg_available_extensions where name = 'pg_trgm') then
    create extension if not exists pg_trgm;
    -- A provider may keep it in a schema outside the search path.
    execute (select format('create index users_search on portico.users using gin (search_text %s.gin_trgm_ops)',
      extnamespace::regnamespace) from pg_extension where extname = 'pg_trgm');
  end if;
exception when insufficient_privilege or undefined_object or undefined_file or feature_not_supported then null;
end $$;

-- Lets a command tell whether the running site could read what it encrypts.
create table portico.secret_ids (id text primary key);
